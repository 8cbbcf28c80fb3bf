; A checksum from the less common instructions: products, quotients, rotations, carries, and 8- and 16-bit operands.
STEPS   equ     6000000
BUCKETS equ     1021
section .bss
counts: resw    BUCKETS
total:  resd    2
section .text
global _start
_start: mov     ecx, STEPS
        mov     esi, 1
        mov     edi, BUCKETS
        xor     ebx, ebx
.step:  mov     eax, 0x9e3779b1
        mul     esi
        lea     esi, [eax + edx + 1]
        add     [total], eax
        adc     [total + 4], edx
        xor     edx, edx
        div     edi
        inc     word [counts + 2*edx]
        movzx   edx, word [counts + 2*edx]
        xor     bl, dl
        add     bh, al
        setc    al
        sub     bx, ax
        rol     ebx, 5
        shrd    ebx, esi, 3
        loop    .step
        mov     eax, [total + 4]
        xor     eax, ebx
        jmp     report
%include "report.inc"
