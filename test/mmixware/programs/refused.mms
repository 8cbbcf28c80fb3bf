% Walks down memory until the address is negative.
        LOC   #100
Main    SET   $1,16
1H      LDO   $5,$1,0
        SUB   $1,$1,8
        JMP   1B
