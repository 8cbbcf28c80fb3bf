; The smallest Linux program: one system call to write, and one to exit.
; A call takes its number in EAX and its arguments in EBX, ECX and EDX.
;
;     mixlab run hello.asm

SYS_EXIT        equ 1
SYS_WRITE       equ 4
STDOUT          equ 1

section .data
greeting:       db "Hello from the 80386!", 10
length          equ $ - greeting        ; $ is the address of this line

section .text
global _start
_start:
        mov eax, SYS_WRITE
        mov ebx, STDOUT
        mov ecx, greeting               ; without brackets, a label is its address
        mov edx, length
        int 0x80

        mov eax, SYS_EXIT
        xor ebx, ebx                    ; exit status 0
        int 0x80
