% Finds the first factorial that does not fit in a register.
%   mixlab run overflow.mms
% The loop has no test: the overflow trips to a handler, which ends it.

        LOC   Data_Segment
        GREG  @
Report  BYTE  "??! is the first to overflow",#a,0

n       GREG  0               Global, so that the handler sees it.
product IS    $0

        LOC   V_Handler       An integer overflow comes here.
        GETA  $255,Found
        PUT   rW,$255         rW is where the program will go on.
        GET   $255,rB         The trip has kept $255 in rB.
        RESUME

        LOC   #100
Main    SET   $1,V_BIT<<8     The second byte of rA enables trips.
        PUT   rA,$1
        SET   product,1
1H      INCL  n,1
        MUL   product,product,n
        JMP   1B

Found   DIVU  $1,n,10
        GET   $2,rR
        INCL  $1,'0'
        INCL  $2,'0'
        STBU  $1,Report
        STBU  $2,Report+1
        LDA   $255,Report
        TRAP  0,Fputs,StdOut
        SET   $255,0
        TRAP  0,Halt,0
