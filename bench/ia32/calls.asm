; The 33rd Fibonacci number by double recursion, with stack frames as a C compiler makes them. Prints 3524578.
section .text
global _start
_start: push    33
        call    fib
        jmp     report

fib:    push    ebp
        mov     ebp, esp
        push    ebx
        mov     eax, [ebp + 8]
        cmp     eax, 2
        jl      .done
        dec     eax
        push    eax
        call    fib
        mov     ebx, eax
        mov     eax, [ebp + 8]
        sub     eax, 2
        mov     [esp], eax
        call    fib
        add     esp, 4
        add     eax, ebx
.done:  pop     ebx
        leave
        ret
%include "report.inc"
