; A kernel that scatters its pages over the frames, and counts random numbers into them. After each batch it empties
; the TLB, as a switch of tasks would.
BATCHES equ     300
BATCH   equ     50000
PAGES   equ     64
COUNTS  equ     0x200000

section .text
        dd      0x1badb002, 0, -0x1badb002
global _start
_start: mov     esp, stack
        xor     ecx, ecx
map:    mov     eax, ecx
        cmp     ecx, COUNTS >> 12
        jb      .same
        xor     eax, 0x15
.same:  shl     eax, 12
        or      eax, 3
        mov     [table + 4 * ecx], eax
        inc     ecx
        cmp     ecx, 1024
        jb      map
        mov     dword [directory], table + 3
        mov     eax, directory
        mov     cr3, eax
        mov     eax, cr0
        bts     eax, 31
        mov     cr0, eax

        mov     ebp, BATCHES
        xor     ebx, ebx
batch:  mov     ecx, BATCH
.more:  call    count
        loop    .more
        mov     eax, cr3
        mov     cr3, eax
        dec     ebp
        jnz     batch
        mov     al, [COUNTS]
        and     al, 15
        add     al, 'A'
        out     0xe9, al
        cli
        hlt

count:  imul    ebx, 69069
        inc     ebx
        mov     eax, ebx
        shr     eax, 12
        and     eax, PAGES * 1024 - 1
        test    bl, 16
        jz      .once
        inc     dword [COUNTS + 4 * eax]
.once:  inc     dword [COUNTS + 4 * eax]
        ret

section .bss align=4096
directory: resd 1024
table:  resd    1024
        resb    1024
stack:
