; Adds up the parts of a colour.
section .data
colour: dd 0x1080F0
total:  dd 0

section .text
global _start
_start: mov   eax, [colour]
        movzx ebx, al
        movzx ecx, ah
        add   ebx, ecx
        shr   eax, 16
        movzx ecx, al
        add   ebx, ecx
        mov   [total], ebx

        mov   eax, 1
        mov   ebx, 0
        int   0x80
