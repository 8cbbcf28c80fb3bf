* The primes below N, by the sieve of Eratosthenes, with the
* structured macros IF and DO.
N        EQU   50
PRIMES   CSECT
         USING PRIMES,R15
         LA    R2,2                the candidate
         DO    WHILE=(C,R2,LT,=A(N))
         LA    R3,STRUCK(R2)
         IF    (CLI,0(R3),EQ,0)
         XDECO R2,NUMBER
         XPRNT LINE,LINELEN
         LA    R3,0(R2,R2)         its first multiple
         DO    WHILE=(C,R3,LT,=A(N))
         LA    R4,STRUCK(R3)
         MVI   0(R4),1
         AR    R3,R2
         ENDDO
         ENDIF
         LA    R2,1(,R2)
         ENDDO
         BR    R14
         LTORG
LINE     DC    C' '
NUMBER   DS    CL12
LINELEN  EQU   *-LINE
STRUCK   DC    (N)X'00'            1 for a multiple
         YREGS
* @table STRUCK, as decimal
         END   PRIMES
