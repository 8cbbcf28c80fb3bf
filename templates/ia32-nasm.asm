; NASM for Linux. It prints a line, and exits.
section .data
text:   db "Ready", 10
length  equ $ - text

section .text
global _start
_start: mov eax, 4              ; write
        mov ebx, 1              ; to standard output
        mov ecx, text
        mov edx, length
        int 0x80

        mov eax, 1              ; exit
        mov ebx, 0              ; with this status
        int 0x80
