# GNU as with the C library. It prints a line, and returns from main.
        .data
text:   .asciz "Ready"

        .text
        .globl main
main:   pushl $text
        call puts
        addl $4, %esp           # the caller removes the argument

        movl $0, %eax           # the exit status
        ret
