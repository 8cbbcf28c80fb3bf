; Counts the lines, words and bytes of a file, or of standard input if none is named.
; At _start the stack holds the number of arguments, then a pointer to each.
;
;     mixlab run count.asm count.asm

%define SYS_EXIT  1
%define SYS_READ  3
%define SYS_WRITE 4
%define SYS_OPEN  5
%define BUFFER_SIZE 4096

; linux CALL, ARGUMENT, ARGUMENT, ARGUMENT; the result comes back in EAX.
%macro linux 2-4 0, 0
        mov edx, %4
        mov ecx, %3
        mov ebx, %2
        mov eax, %1
        int 0x80
%endmacro

struc totals
.lines:         resd 1
.words:         resd 1
.bytes:         resd 1
endstruc

section .rodata
complaint:      db "cannot read that file", 10
.length         equ $ - complaint

section .bss
counts:         resb totals_size
file:           resd 1                  ; 0 is standard input
buffer:         resb BUFFER_SIZE
.end:

section .text
global _start
_start:
        cmp dword [esp], 2
        jb scan
        linux SYS_OPEN, [esp + 8]
        test eax, eax                   ; a negative result is an error
        js fail
        mov [file], eax

scan:   xor edi, edi                    ; EDI: 1 inside a word
.fill:  linux SYS_READ, [file], buffer, BUFFER_SIZE
        test eax, eax
        js fail
        jz report
        add [counts + totals.bytes], eax
        mov ecx, eax
        mov esi, buffer
.byte:  lodsb
        cmp al, 10
        jne .word
        inc dword [counts + totals.lines]
.word:  xor edx, edx
        cmp al, ' '
        seta dl
        cmp edi, edx                    ; CF = 1 where a word begins
        adc dword [counts + totals.words], 0
        mov edi, edx
        loop .byte
        jmp .fill

; The three numbers are built backwards from the end of the buffer.
report: mov edi, buffer.end - 1
        mov byte [edi], 10
        mov ebx, 10
        mov ecx, 3
.number:
        mov eax, [counts + 4 * ecx - 4]
.digit: xor edx, edx
        div ebx
        add dl, '0'
        dec edi
        mov [edi], dl
        test eax, eax
        jnz .digit
        dec edi
        mov byte [edi], ' '
        loop .number
        inc edi
        mov esi, buffer.end
        sub esi, edi
        linux SYS_WRITE, 1, edi, esi
        linux SYS_EXIT, 0

fail:   linux SYS_WRITE, 2, complaint, complaint.length
        linux SYS_EXIT, 1
