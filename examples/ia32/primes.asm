; Prints the primes below LIMIT, ten to a line, by the sieve of Eratosthenes.
; The sieve has one bit for each number: BT and BTS reach any bit of an array.
;
;     mixlab run primes.asm --define LIMIT=1000

LIMIT           equ 200
PER_LINE        equ 10
WIDTH           equ 8                   ; columns for each number

section .bss
composite:      resd LIMIT / 32 + 1
line:           resb PER_LINE * WIDTH + 1

section .text
global _start
_start:
        mov edi, line                   ; EDI: where the next number goes
        mov esi, 2                      ; ESI: the candidate
.test:  cmp esi, LIMIT
        jae .done
        bt [composite], esi
        jc .next
        call put_number
        lea eax, [esi + esi]
.strike:
        cmp eax, LIMIT
        jae .next
        bts [composite], eax
        add eax, esi
        jmp .strike
.next:  inc esi
        jmp .test

.done:  cmp edi, line
        je .exit
        call flush
.exit:  mov eax, 1                      ; exit(0)
        xor ebx, ebx
        int 0x80

; Adds ESI to the line in decimal, and writes the line when it is full.
put_number:
        mov al, ' '
        mov ecx, WIDTH
        rep stosb
        mov ecx, edi                    ; the digits go from right to left
        mov eax, esi
        mov ebx, 10
.digit: xor edx, edx
        div ebx                         ; EDX = the last digit, EAX = the others
        add dl, '0'
        dec ecx
        mov [ecx], dl
        test eax, eax
        jnz .digit
        cmp edi, line + PER_LINE * WIDTH
        je flush
        ret

; Writes the line up to EDI, and starts a new one.
flush:
        mov byte [edi], 10
        mov eax, 4                      ; write(1, line, length)
        mov ebx, 1
        mov ecx, line
        lea edx, [edi + 1]
        sub edx, ecx
        int 0x80
        mov edi, line
        ret
