; Counts the primes below four million, four times over: byte stores and REP over a large array. Prints 283146.
LIMIT   equ     4000000
ROUNDS  equ     4
section .bss
marks:  resb    LIMIT
section .text
global _start
_start: mov     ebp, ROUNDS
.round: mov     edi, marks
        mov     ecx, LIMIT / 4
        xor     eax, eax
        rep stosd
        mov     esi, 2
.next:  cmp     byte [marks + esi], 0
        jne     .skip
        inc     eax
        lea     edx, [esi + esi]
        jmp     .test
.mark:  mov     byte [marks + edx], 1
        add     edx, esi
.test:  cmp     edx, LIMIT
        jb      .mark
.skip:  inc     esi
        cmp     esi, LIMIT
        jb      .next
        dec     ebp
        jnz     .round
        jmp     report
%include "report.inc"
