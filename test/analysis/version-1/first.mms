        LOC   Data_Segment
        GREG  @
Text    OCTA  0
        LOC   #100
Main    LDOU  $2,$1,8
        LDBU  $2,$2,0
        STBU  $2,Text
        LDA   $255,Text
        TRAP  0,Fputs,StdOut
        SET   $255,$0
        TRAP  0,Halt,0
