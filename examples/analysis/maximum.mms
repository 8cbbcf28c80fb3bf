% The largest of N numbers and its place (TAOCP Algorithm 1.2.10M), as a subroutine.
%   mixlab analyze maximum.mms --in Largest --fill 'X+8..X+8*N=permutations'
N       IS    8

        LOC   Data_Segment
x       GREG  @
X       OCTA  0,271,828,182,845,904,523,536,28

        LOC   #100
Main    SET   $1,N
        PUSHJ $0,Largest
        SET   $255,0
        TRAP  0,Halt,0

% In: n. Out: the largest of X[1] to X[n], and 8 times its last place.
place   IS    $0
largest IS    $1
k       IS    $2
key     IS    $3
t       IS    $4

Largest SLU   k,$0,3
        SET   place,k
        LDO   largest,x,k
        JMP   Step
Compare LDO   key,x,k
        CMP   t,key,largest
        PBNP  t,Step
        SET   place,k
        SET   largest,key
Step    SUBU  k,k,8
        PBP   k,Compare
        POP   2,0

% @bars X+8..X+8*N, pointers k place/8
