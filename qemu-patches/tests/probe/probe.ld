/* SPDX-License-Identifier: MIT */
ENTRY(start)
SECTIONS {
  . = 1M;
  .note.Xen : { *(.note.Xen) }
  .text ALIGN(4K) : { *(.text*) }
  .rodata ALIGN(4K) : { *(.rodata*) }
  .data ALIGN(4K) : { *(.data*) *(.bss*) }
  /DISCARD/ : { *(.note.gnu*) *(.eh_frame) }
}
