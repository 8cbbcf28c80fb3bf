; Sorts 10000 pseudo-random numbers by straight insertion, and prints the one in the middle.
COUNT   equ     10000
section .bss
keys:   resd    COUNT
section .text
global _start
_start: mov     eax, 1
        xor     esi, esi
.fill:  imul    eax, eax, 69069
        inc     eax
        mov     [keys + 4*esi], eax
        inc     esi
        cmp     esi, COUNT
        jb      .fill
        mov     esi, 1
.take:  mov     eax, [keys + 4*esi]
        mov     edi, esi
.move:  mov     edx, [keys + 4*edi - 4]
        cmp     edx, eax
        jbe     .put
        mov     [keys + 4*edi], edx
        dec     edi
        jnz     .move
.put:   mov     [keys + 4*edi], eax
        inc     esi
        cmp     esi, COUNT
        jb      .take
        mov     eax, [keys + 4*(COUNT / 2)]
        jmp     report
%include "report.inc"
