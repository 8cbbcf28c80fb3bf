; A .com program for DOS: reads a line and prints it backwards, by way of the stack.
; int 21h takes the number of its function in AH.
;
;     echo stressed | mixlab run reverse.asm

CR              equ 13
LF              equ 10
LONGEST         equ 80

        org 0x100                       ; DOS loads the file at offset 100h

        mov ah, 09h                     ; print up to the $
        mov dx, prompt
        int 21h

        xor cx, cx                      ; CX: the characters on the stack
read:   mov ah, 01h                     ; read a character into AL, and echo it
        int 21h
        cmp al, CR
        je answer
        push ax
        inc cx
        cmp cx, LONGEST
        jb read

answer: mov ah, 09h
        mov dx, reply
        int 21h
        jcxz done
.next:  pop dx
        mov ah, 02h                     ; print the character in DL
        int 21h
        loop .next

done:   mov ah, 09h
        mov dx, newline
        int 21h
        mov ax, 4C00h                   ; exit with status 0
        int 21h

prompt: db "Type a line: $"
reply:  db CR, LF, "Backwards: $"
newline:
        db CR, LF, "$"
