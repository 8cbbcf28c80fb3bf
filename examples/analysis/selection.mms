% Straight selection (TAOCP Algorithm 5.2.3S), as a subroutine.
%   mixlab analyze selection.mms --in Sort --fill 'Key+8..Key+8*N=permutations'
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
place   IS    $1
k       IS    $2
end     IS    $3
largest IS    $4
other   IS    $5
t       IS    $6

Sort    LDO   end,keys,last
        SET   largest,end
        SET   place,last
        SUBU  k,last,8
Look    LDO   other,keys,k
        CMP   t,other,largest
        PBNP  t,Step
        SET   largest,other
        SET   place,k
Step    SUBU  k,k,8
        PBP   k,Look
        STO   end,keys,place  The largest goes to the end.
        STO   largest,keys,last
        SUBU  last,last,8
        CMP   t,last,8
        PBP   t,Sort
        POP   0,0

% @bars Key+8..Key+8*N
