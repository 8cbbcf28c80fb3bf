% The largest of eight numbers, as it is found on MMIX.
% A comparison leaves its result in a register, and a conditional move saves a branch.
N       IS    8
        LOC   Data_Segment
TABLE   OCTA  31,41,59,26,53,97,58,79
BEST    OCTA  0
base    GREG  TABLE
k       IS    $0
best    IS    $1
item    IS    $2
order   IS    $3
        LOC   #100
Main    SET   k,8*(N-1)
        LDO   best,base,0
Next    LDO   item,base,k
        CMP   order,item,best
        CSP   best,order,item
        SUB   k,k,8
        PBP   k,Next
        STO   best,BEST
        TRAP  0,Halt,0
% @bars TABLE
