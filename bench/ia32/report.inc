; The end of every workload: prints EAX in decimal and exits.
section .bss
digits: resb 11
section .text
report:
        mov     edi, digits + 10
        mov     byte [edi], 10
        mov     ebx, 10
.digit: xor     edx, edx
        div     ebx
        add     dl, '0'
        dec     edi
        mov     [edi], dl
        test    eax, eax
        jnz     .digit
        mov     eax, 4
        mov     ebx, 1
        mov     ecx, edi
        mov     edx, digits + 11
        sub     edx, edi
        int     0x80
        mov     eax, 1
        xor     ebx, ebx
        int     0x80
