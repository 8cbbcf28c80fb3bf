# Prints Fibonacci numbers with printf, in the AT&T syntax of GNU as.
# The source comes first and the destination last; $ marks a constant and % a register.
#
#     mixlab run fibonacci.s

        .equ COUNT, 12

        .section .rodata
format: .asciz "F(%d) = %u\n"

        .bss
table:  .space 4*COUNT

        .text
        .globl main
main:
        pushl %ebx
        movl $0, table                  # without a $, a label means what memory holds there
        movl $1, table+4
        movl $2, %ebx
1:      movl table-4(,%ebx,4), %eax     # table - 4 + 4*ebx
        addl table-8(,%ebx,4), %eax
        movl %eax, table(,%ebx,4)
        incl %ebx
        cmpl $COUNT, %ebx
        jl 1b                           # back to the nearest 1:

        xorl %ebx, %ebx
1:      pushl table(,%ebx,4)
        pushl %ebx
        pushl $format
        call printf                     # a name that is not defined comes from the library
        addl $12, %esp
        incl %ebx
        cmpl $COUNT, %ebx
        jl 1b

        popl %ebx
        xorl %eax, %eax
        ret

# @table table, length COUNT
