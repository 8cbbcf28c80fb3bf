; The largest of eight numbers, as it is found on IA-32.
; One address has a base, an index and a scale, and LOOP counts down in ECX.
N       equ 8
section .data
TABLE:  dd 31, 41, 59, 26, 53, 97, 58, 79
BEST:   dd 0
section .text
global _start
_start: mov ecx, N-1
        mov eax, [TABLE]
next:   cmp eax, [TABLE + 4*ecx]
        jge keep
        mov eax, [TABLE + 4*ecx]
keep:   loop next
        mov [BEST], eax
        mov eax, 1              ; exit, with status 0
        xor ebx, ebx
        int 0x80
; @bars TABLE
