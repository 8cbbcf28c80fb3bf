% Trips, and the three ways in which RESUME inserts an instruction.
next    GREG  0
again   GREG  #0000000021010205
operand GREG  #0100000018010000
result  GREG  #0200400000020000
large   GREG  #7fffffffffffffff
        LOC   0
        PUT   rX,next
        RESUME
        LOC   V_Handler
        TRAP  0,0,1
        RESUME
        LOC   #100
Main    SET   $2,6
        SET   $3,3
1H      SET   next,again
        TRIP  0,$2,$3
        SET   next,operand
        TRIP  0,$2,$3
        SET   next,result
        TRIP  0,$2,$3
        SUB   $3,$3,1
        PBP   $3,1B
        SET   $4,V_BIT<<8
        PUT   rA,$4
        ADD   $255,large,large
        STB   large,$0,#80
        DIV   $1,$2,0
        FDIV  $1,large,$2
        SET   $255,9
        TRAP  0,Halt,0
