# SPDX-License-Identifier: MIT
# Native tests of the kernel's own source files, compiled against the headers in shim/.

set(KVM_DIR ${CMAKE_CURRENT_SOURCE_DIR}/../files/arch/x86/kvm)

function(bwd_decisions name)
  set(sources classify.c decode.c lookahead.c machine.c memory.c pace.c record.c)
  list(TRANSFORM sources PREPEND ${KVM_DIR}/bwd/)
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC . shim ${KVM_DIR})
endfunction()

bwd_decisions(bwd-decisions)

add_library(bwd-loops SHARED loops/Loop.cpp)
target_include_directories(bwd-loops PUBLIC .)
foreach(level O0 O2 Os)
  add_library(bwd-loops-${level} OBJECT
    loops/Arithmetic.cpp loops/Backoffs.cpp loops/Clocks.cpp loops/Data.cpp loops/Polls.cpp)
  target_compile_options(bwd-loops-${level} PRIVATE -${level})
  target_compile_definitions(bwd-loops-${level} PRIVATE OPTIMISATION="${level}")
  target_link_libraries(bwd-loops-${level} PUBLIC bwd-loops)
endforeach()

limber_test(bwd-test
  SOURCES LoopsTest.cpp native/Stepper.cpp native/Survey.cpp
  LIBRARIES bwd-decisions bwd-loops-O0 bwd-loops-O2 bwd-loops-Os)
# Otherwise a loop's first call would be stepped through the dynamic linker.
target_link_options(bwd-test PRIVATE LINKER:-z,now)

add_subdirectory(lab)
