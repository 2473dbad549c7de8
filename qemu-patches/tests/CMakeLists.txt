# SPDX-License-Identifier: MIT
enable_language(ASM)

add_executable(cpu-probe probe/Boot.S probe/Guests.S probe/SecondCpu.S probe/Branches.cpp
               probe/Clock.cpp probe/Entry.cpp probe/Guest.cpp probe/Machine.cpp probe/Pause.cpp
               probe/Remapping.cpp probe/Tlb.cpp)
target_compile_options(cpu-probe PRIVATE -fno-pie -ffreestanding -fno-exceptions
                       -fno-stack-protector -mgeneral-regs-only -mno-red-zone)
target_link_options(cpu-probe PRIVATE -nostdlib -static -no-pie
                    LINKER:--build-id=none,-T,${CMAKE_CURRENT_SOURCE_DIR}/probe/probe.ld)

add_executable(code-patching CodePatching.cpp)
target_link_libraries(code-patching PRIVATE Threads::Threads)

add_library(fake-bwd-version MODULE FakeBwdVersion.cpp)
target_include_directories(fake-bwd-version PRIVATE ../files/linux-headers/asm-x86)

set_target_properties(cpu-probe code-patching fake-bwd-version PROPERTIES
                      RUNTIME_OUTPUT_DIRECTORY ${LIMBER_TEST_DIR}
                      LIBRARY_OUTPUT_DIRECTORY ${LIMBER_TEST_DIR})

limber_outer_lab_test(qemu.cpu bash ${CMAKE_CURRENT_SOURCE_DIR}/cpu.sh)
limber_lab_test(qemu.kvm kvm.sh --no-libvirt --dilation 1)
