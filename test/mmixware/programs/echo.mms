% Copies lines until Fgets fails, then asks where it is in StdOut.
        LOC   Data_Segment
        GREG  @
Pair    OCTA  Line,6
Line    OCTA  0
        LOC   #100
Main    LDA   $255,Pair
        TRAP  0,Fgets,StdIn
        BN    $255,1F
        LDA   $255,Line
        TRAP  0,Fputs,StdOut
        JMP   Main
1H      TRAP  0,Fseek,7
        TRAP  0,Ftell,StdOut
        TRAP  0,Halt,0
