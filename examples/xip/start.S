/* The stack is at the top of 4 KiB of RAM. The trap after main ends the simulation. */
    .section .start, "ax"
    .globl start
start:
    li sp, 4096
    call main
    ebreak
