* The largest of eight numbers, as it is found on the System/360.
* BXLE adds to an index, compares it with a limit and branches.
MAXIMUM  CSECT
         USING MAXIMUM,15
N        EQU   8
         LM    3,5,STEPS           the index, its step and its limit
         L     2,TABLE
NEXT     C     2,TABLE(3)
         BNL   KEEP
         L     2,TABLE(3)
KEEP     BXLE  3,4,NEXT
         ST    2,BEST
         BR    14
STEPS    DC    A(4,4,4*N-4)
BEST     DC    F'0'
TABLE    DC    F'31,41,59,26,53,97,58,79'
* @bars TABLE, as decimal
         END   MAXIMUM
