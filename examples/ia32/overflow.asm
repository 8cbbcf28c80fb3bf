; A .com program with an interrupt handler of its own. It prints Fibonacci numbers
; until one no longer fits in a signed word: then INTO raises interrupt 4.
;
;     mixlab run overflow.asm

OVERFLOW        equ 4

        org 0x100

        xor ax, ax                      ; the interrupt table is at 0000:0000,
        mov es, ax                      ; with an offset and a segment for each entry
        mov word [es:4 * OVERFLOW], handler
        mov [es:4 * OVERFLOW + 2], cs

        mov si, 0
        mov di, 1
next:   mov ax, di
        call print
        add si, di
        into
        xchg si, di
        cmp byte [stopped], 0
        je next
        ret                             ; to offset 0, where DOS keeps an int 20h

; The processor has pushed the flags, CS and IP.
handler:
        pusha
        mov ah, 09h
        mov dx, notice
        int 21h
        inc byte [stopped]
        popa
        iret

; Prints AX in decimal, and a blank.
print:  push word ' ' - '0'
        mov bx, 10
        mov cx, 1
.divide:
        xor dx, dx
        div bx
        push dx
        inc cx
        test ax, ax
        jnz .divide
.digit: pop dx
        add dl, '0'
        mov ah, 02h
        int 21h
        loop .digit
        ret

stopped:
        db 0
notice: db "overflow", 13, 10, "$"
