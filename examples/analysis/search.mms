% Binary search (TAOCP Algorithm 6.2.1B), as a subroutine.
%   mixlab analyze search.mms --in Search --fill 'Key+8..Key+8*N=sorted' --fill Wanted=1..N
N       IS    7

        LOC   Data_Segment
        GREG  @
Wanted  OCTA  13
keys    GREG  @
Key     OCTA  0,2,3,5,7,11,13,17

        LOC   #100
Main    LDO   $1,Wanted
        PUSHJ $0,Search
        SET   $255,0
        TRAP  0,Halt,0

% In: a key. Out: its place among Key[1] to Key[N], which are in rising order, or 0.
wanted  IS    $0
low     IS    $1
high    IS    $2
middle  IS    $3
t       IS    $4

Search  SET   low,1
        SET   high,N
Middle  ADDU  middle,low,high
        SRU   middle,middle,1
        SLU   t,middle,3
        LDO   t,keys,t
        CMP   t,wanted,t      [times C]
        BZ    t,Found         [taken S]
        BN    t,Lower
        ADDU  low,middle,1
        JMP   Test
Lower   SUBU  high,middle,1   [times L]
Test    CMP   t,low,high
        PBNP  t,Middle
        SET   middle,0
Found   SET   $0,middle
        POP   1,0

% @table Key+8..Key+8*N, pointers low middle high
