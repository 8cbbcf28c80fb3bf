% Fills the ring of local registers, and saves and restores them all.
keep    GREG  0
        LOC   #100
Main    SET   $3,7
        PUSHJ $250,Deep
        PUT   rL,3
        SAVE  keep,0
        SET   $0,1

        UNSAVE keep
        GETA  $1,Leaf
        PUSHGO $255,$1,0
        SWYM  1
        NEG   $2,1
        PUT   rL,$2
        TRAP  0,Halt,0
Deep    SET   $9,9
        POP   2,0
Leaf    POP   0,1
