; 16-bit code under DOS, with its data among its instructions: a sieve in a segment of its own, and a recursive sum.
        org     0x100
ROUNDS  equ     160
LIMIT   equ     60000

        mov     ax, cs
        add     ax, 0x1000
        mov     es, ax
round:  xor     di, di
        xor     ax, ax
        mov     cx, LIMIT / 2
        rep stosw
        mov     si, 2
number: cmp     byte [es:si], 0
        jne     next
        mov     ax, si
        call    digits
        add     [total], ax
        mov     di, si
strike: add     di, si
        jc      next
        cmp     di, LIMIT
        jae     next
        mov     byte [es:di], 1
        jmp     strike
next:   inc     si
        cmp     si, LIMIT
        jb      number
        dec     word [rounds]
        jnz     round
        mov     dl, [total + 1]
        and     dl, 15
        add     dl, 'A'
        mov     ah, 2
        int     0x21
        int     0x20

; The sum of the decimal digits of AX.
digits: test    ax, ax
        jz      .none
        xor     dx, dx
        div     word [ten]
        push    dx
        call    digits
        pop     dx
        add     ax, dx
.none:  ret

ten:    dw      10
total:  dw      0
rounds: dw      ROUNDS
