/* The program has no variables outside its stack, so all of it lies in the flash. */
ENTRY(start)
SECTIONS {
    .text 0x100000 : {
        *(.start .text .text.* .rodata .rodata.* .srodata .srodata.*)
        /* The controller reads ahead of the last word. */
        . = ALIGN(32) + 32;
    } = 0xffffffff
    /DISCARD/ : { *(.eh_frame) }
}
