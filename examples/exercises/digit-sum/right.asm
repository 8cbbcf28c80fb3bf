; Adds up the digits of a line, then writes the sum backward into a buffer.

        section .bss
line:   resb 81
digits: resb 11

        section .text
        global _start
_start: mov eax, 3                      ; read(0, line, 81)
        xor ebx, ebx
        mov ecx, line
        mov edx, 81
        int 0x80

        mov esi, eax                    ; the characters left
        xor eax, eax                    ; the sum
next:   dec esi
        js print
        movzx edx, byte [line + esi]
        sub edx, '0'
        cmp edx, 9
        ja next                         ; unsigned, so this also skips what is below '0'
        add eax, edx
        jmp next

print:  mov ecx, digits + 10
        mov byte [ecx], 10
        mov ebx, 10
.digit: xor edx, edx
        div ebx
        add dl, '0'
        dec ecx
        mov [ecx], dl
        test eax, eax
        jnz .digit

        mov eax, 4                      ; write(1, ecx, the length)
        mov ebx, 1
        mov edx, digits + 11
        sub edx, ecx
        int 0x80
        mov eax, 1                      ; exit(0)
        xor ebx, ebx
        int 0x80
