% Works for a while, says "pong", and does so again. Beside ping.mms
% it shows the kernel switching: both use the very same addresses.
%   mixlab run --system kernel.mms ping.mms pong.mms

Rounds  IS    3
Work    IS    22000           Two oops each.

        LOC   Data_Segment
        GREG  @
Done    OCTA  0               Each process has its own.
Word    BYTE  "pong",#a,0

        LOC   #100
Main    SET   $0,Work
1H      SUB   $0,$0,1
        PBP   $0,1B
        LDA   $255,Word
        TRAP  0,Fputs,StdOut
        LDO   $0,Done
        INCL  $0,1
        STO   $0,Done
        CMP   $0,$0,Rounds
        PBN   $0,Main
        SET   $255,0
        TRAP  0,Halt,0
