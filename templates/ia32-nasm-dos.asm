; NASM for DOS. It prints a line, and exits.
        org 0x100

start:  mov ah, 9               ; print up to the dollar sign
        mov dx, text
        int 0x21

        mov ax, 0x4C00          ; exit, with the status in AL
        int 0x21

text:   db "Ready", 13, 10, "$"
