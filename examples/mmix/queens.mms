% Counts the ways to put N queens on a board with none under attack.
%   mixlab run queens.mms --define N=12
% A row is a word with a bit for each column.

N       IS    8

        LOC   Data_Segment
        GREG  @
        LOC   @+20
Ending  BYTE  " solutions",#a,0

board   GREG  1<<N-1          A shift binds tighter than a minus.

        LOC   #100
Main    SET   $1,0
        SET   $2,0
        SET   $3,0
        PUSHJ $0,Place        Its result lands in $0.
        LDA   $255,Ending
1H      SUBU  $255,$255,1
        DIVU  $0,$0,10
        GET   $1,rR
        ADDU  $1,$1,'0'
        STBU  $1,$255
        PBP   $0,1B
        TRAP  0,Fputs,StdOut
        SET   $255,0
        TRAP  0,Halt,0

% Returns the number of ways to finish, given what the queens so far
% attack in this row: straight down, and along each diagonal.
down    IS    $0
left    IS    $1
right   IS    $2
free    IS    $3
total   IS    $4
return  IS    $5
queen   IS    $6
call    IS    $7

Place   ANDN  free,board,down
        ZSZ   total,free,1    With every column taken, this is one.
        ANDN  free,free,left
        ANDN  free,free,right
        BZ    free,2F
        GET   return,rJ
1H      NEGU  queen,free
        AND   queen,queen,free   The rightmost free square.
        XOR   free,free,queen
        OR    call+1,down,queen
        OR    call+2,left,queen
        SLU   call+2,call+2,1
        OR    call+3,right,queen
        SRU   call+3,call+3,1
        PUSHJ call,Place
        ADDU  total,total,call
        PBNZ  free,1B
        PUT   rJ,return
2H      SET   $0,total
        POP   1,0
