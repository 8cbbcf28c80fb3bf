% Straight insertion (TAOCP Algorithm 5.2.1S), as a subroutine.
%   mixlab analyze insertion.mms --in Sort --fill 'Key+8..Key+8*N=permutations'
N       IS    6

        LOC   Data_Segment
keys    GREG  @
Key     OCTA  0,31,41,59,26,53,58

        LOC   #100
Main    SET   $1,8*N
        PUSHJ $0,Sort
        SET   $255,0
        TRAP  0,Halt,0

% In: 8n, for n of at least 2. Sorts Key[1] to Key[n].
last    IS    $0
j       IS    $1
hole    IS    $2
below   IS    $3
new     IS    $4
old     IS    $5
t       IS    $6

Sort    SET   j,16
Next    LDO   new,keys,j
        SET   hole,j
        SUBU  below,j,8
Look    LDO   old,keys,below
        CMP   t,new,old
        BNN   t,Place
        STO   old,keys,hole   A larger key moves up. [times B]
        SET   hole,below
        SUBU  below,below,8
        PBP   below,Look      Is it a new minimum? [not taken A]
Place   STO   new,keys,hole
        ADDU  j,j,8
        CMP   t,j,last
        PBNP  t,Next
        POP   0,0

% @bars Key+8..Key+8*N
