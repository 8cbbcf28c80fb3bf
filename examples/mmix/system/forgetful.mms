% A kernel with a classic mistake. It makes a page writable when a store
% to it fails, but the translation cache still has the old entry, so the
% store fails for ever. To mend it, put SYNC 6 or an LDVTS at Mend.
%   mixlab run --system forgetful.mms

        LOC   #8000000000002000
Table   OCTA  #4004           Page 0 is at #4000, and may only be read.
Tables  OCTA  #10000d0000002000  For rV: one level, pages of 2^13 bytes.

Main    GETA  $0,Table
        LDOU  $1,$0,Tables-Table
        PUT   rV,$1
        GETA  $1,Fault
        PUT   rTT,$1
        SETMH $1,#40          The w bit.
        PUT   rK,$1
        SET   $2,0
        STCO  7,$2,0          A store to virtual address 0.
        SET   $255,0
        TRAP  0,Halt,0

Fault   SET   $1,#4006
        STOU  $1,$0,0
Mend    SWYM
        GET   $255,rQ         The w bit again, as the new rK.
        PUT   rQ,0
        RESUME 1
