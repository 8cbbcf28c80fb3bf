% Goes on until the two ends are equal, which with an even count they never are.
        LOC   Data_Segment
        GREG  @
Table   OCTA  1,2,3,4,5,6,7,8,9,10

count   IS    $0
low     IS    $1
high    IS    $2
left    IS    $3
right   IS    $4
t       IS    $5

        LOC   #100
Reverse LDA   low,Table
        8ADDU high,count,low
        JMP   2F
1H      LDO   left,low,0
        LDO   right,high,0
        STO   right,low,0
        STO   left,high,0
        ADDU  low,low,8
2H      SUBU  high,high,8
        CMPU  t,low,high
        PBNZ  t,1B
        POP   0,0

Main    SET   $1,9
        PUSHJ $0,Reverse
        TRAP  0,Halt,0
