% Prints the steps of Newton's method for the square root of A.
%   mixlab run newton.mms --define A=10
% From above, the guesses fall until rounding stops them.

A       IS    2               From 1 to 17, for a one-digit guess.
Places  IS    14

        LOC   Data_Segment
        GREG  @
Line    BYTE  "?."
Point   IS    @-1
        LOC   @+Places
Ending  BYTE  #a,0

half    GREG  #3fe0000000000000   0.5: floats are given by their bits.
scale   GREG  100000000000000     10 to the power Places.
a       IS    $0
x       IS    $1
next    IS    $2
t       IS    $3

        LOC   #100
Main    FLOT  a,A
        FLOT  x,A+1
        FMUL  next,x,half     (A+1)/2 is never below the root.
1H      SET   x,next
        SET   $5,x
        PUSHJ $4,Print
        FDIV  next,a,x
        FADD  next,next,x
        FMUL  next,next,half
        FCMP  t,next,x
        PBN   t,1B
        SET   $255,0
        TRAP  0,Halt,0

% Prints the float $0, which is less than 10, cut off after Places.
Print   FLOT  $1,scale
        FMUL  $0,$0,$1
        FIX   $0,ROUND_OFF,$0
        LDA   $255,Point
        SET   $1,Places
1H      DIVU  $0,$0,10
        GET   $2,rR
        INCL  $2,'0'
        STBU  $2,$255,$1
        SUB   $1,$1,1
        PBP   $1,1B
        INCL  $0,'0'
        STBU  $0,Line
        LDA   $255,Line
        TRAP  0,Fputs,StdOut
        POP   0,0
