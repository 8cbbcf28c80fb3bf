; MASM with Irvine32: reads numbers until a 0, and prints their sum and their average.
;
;     printf '4\n9\n11\n0\n' | mixlab run masm-average.asm

INCLUDE Irvine32.inc

MOST = 100

.data
prompt  BYTE    "Number (0 ends): ", 0
sumText BYTE    "Sum: ", 0
meanText BYTE   "Average: ", 0
numbers SDWORD  MOST DUP (?)

.code
; Returns in EAX the sum of count numbers.
Sum PROC USES ecx esi, array:PTR SDWORD, count:DWORD
        mov esi, array
        mov ecx, count
        mov eax, 0
next:   add eax, [esi]
        add esi, TYPE SDWORD
        loop next
        ret
Sum ENDP

main PROC
        mov ebx, 0                      ; how many have been read
        .REPEAT
        mov edx, OFFSET prompt
        call WriteString
        call ReadInt
        .BREAK .IF eax == 0
        mov numbers[ebx * 4], eax
        inc ebx
        .UNTIL ebx == MOST
        call Crlf

        .IF ebx > 0
        INVOKE Sum, ADDR numbers, ebx
        mov edx, OFFSET sumText
        call WriteString
        call WriteInt
        call Crlf
        mov edx, OFFSET meanText
        call WriteString
        cdq
        idiv ebx
        call WriteInt
        call Crlf
        .ENDIF
        exit
main ENDP
; @bars numbers, length ebx
END main
