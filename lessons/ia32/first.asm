; Adds up the parts of a colour.
section .data
colour: dd 0x1080F0
total:  dd 0

section .text
global _start
_start: mov   eax, [colour]
        add   al, ah
        movzx ebx, al
        mov   [total], ebx

        mov   eax, 1
        mov   ebx, 0
        int   0x80
