% Prints the primes below N, by the sieve of Eratosthenes.
%   mixlab run sieve.mms --define N=1000

N       IS    100

        LOC   Data_Segment
        GREG  @               A base address for what follows.
Digits  LOC   @+20            Room for any octa in decimal.
Ending  BYTE  #a,0
Struck  IS    @               Byte k becomes 1 if k has a factor.

limit   GREG  N
struck  GREG  Struck
p       IS    $0
k       IS    $1
t       IS    $2
one     IS    $3

        LOC   #100
Main    SET   one,1
        SET   p,2
        JMP   Test
Try     LDBU  t,struck,p
        PBNZ  t,Next          Most numbers are not prime: say so.
        SET   $5,p            The callee sees $5 as its $0.
        PUSHJ $4,Print
        MULU  k,p,p           Smaller multiples are struck already.
        JMP   2F
1H      STBU  one,struck,k
        ADDU  k,k,p
2H      CMPU  t,k,limit
        PBN   t,1B
Next    INCL  p,1
Test    CMPU  t,p,limit
        PBN   t,Try
        SET   $255,0
        TRAP  0,Halt,0

% Prints $0 on a line. The digits are stored from right to left.
Print   LDA   $255,Ending
1H      DIVU  $0,$0,10
        GET   $1,rR
        INCL  $1,'0'
        SUBU  $255,$255,1
        STBU  $1,$255,0
        PBNZ  $0,1B
        TRAP  0,Fputs,StdOut
        POP   0,0

% @table Struck, length N, size byte
