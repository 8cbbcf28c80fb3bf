; The towers of Hanoi: recursion with C's calling convention. The caller pushes the
; arguments from last to first and removes them; the callee finds them above EBP.
;
;     mixlab run hanoi.asm --define DISKS=4

DISKS           equ 3                   ; at most 9

; invoke FUNCTION, ARGUMENT, ...
%macro invoke 1-*
    %rep %0 - 1
        %rotate -1
        push dword %1
    %endrep
        %rotate -1
        call %1
        add esp, 4 * (%0 - 1)
%endmacro

section .data
message:        db "disk "
.disk:          db "?: "
.from:          db "? to "
.to:            db "?", 10
.length         equ $ - message

section .text
global _start
_start:
        invoke move, DISKS, 'A', 'C', 'B'
        mov eax, 1                      ; exit(0)
        xor ebx, ebx
        int 0x80

; move(disks, source, target, spare)
%define disks   [ebp + 8]
%define source  [ebp + 12]
%define target  [ebp + 16]
%define spare   [ebp + 20]
move:
        push ebp
        mov ebp, esp
        push esi                        ; ESI and EBX belong to the caller
        push ebx
        mov esi, disks
        dec esi
        js .return                      ; no disks, nothing to do
        invoke move, esi, source, spare, target

        lea eax, [esi + '1']
        mov [message.disk], al
        mov al, source
        mov [message.from], al
        mov al, target
        mov [message.to], al
        mov eax, 4                      ; write(1, message, length)
        mov ebx, 1
        mov ecx, message
        mov edx, message.length
        int 0x80

        invoke move, esi, spare, target, source
.return:
        pop ebx
        pop esi
        pop ebp
        ret
