% The Tower of Hanoi: recursion on the register stack.
%   mixlab run hanoi.mms --define Discs=5
% Each call has registers of its own, so nothing is stored by hand.

Discs   IS    3               At most 9.

        LOC   Data_Segment
        GREG  @
Line    BYTE  "disc "
Which   BYTE  "?: "
Source  BYTE  "? -> "
Goal    BYTE  "?",#a,0

        LOC   #100
Main    SET   $1,Discs
        SET   $2,'A'
        SET   $3,'C'
        SET   $4,'B'
        PUSHJ $0,Move:Tower
        SET   $255,0
        TRAP  0,Halt,0

% Moves n discs from one peg to another, by way of the third.
% The prefix keeps these names apart from all others.
        PREFIX Move:
n       IS    $0
from    IS    $1
to      IS    $2
via     IS    $3
return  IS    $4
call    IS    $5              Arguments go in the registers above it.

Tower   BZ    n,Done
        GET   return,:rJ      The calls below will change rJ.
        SUBU  call+1,n,1
        SET   call+2,from
        SET   call+3,via
        SET   call+4,to
        PUSHJ call,Tower      Clear the way,

        ADDU  call,n,'0'
        STBU  call,:Which
        STBU  from,:Source
        STBU  to,:Goal
        LDA   $255,:Line
        TRAP  0,:Fputs,:StdOut   move the largest disc,

        SUBU  call+1,n,1
        SET   call+2,via
        SET   call+3,to
        SET   call+4,from
        PUSHJ call,Tower      and put the others back on it.
        PUT   :rJ,return
Done    POP   0,0
        PREFIX :
