% Every part of MMIXAL that leaves a mark in an object file.
a       IS    5
r       IS    $a+2
        LOCAL r+33
        LOC   Data_Segment+#10000
base    GREG  @
same    GREG  @
zero    GREG
Text    BYTE  "x; y",';',''',"ab"+1,1+"cd"
        WYDE  "w",#9801
        BYTE  1
        TETRA #98000001,2-3&#ff
        OCTA  Late,1F,&a,&Late,-1,~5,1//3,7%4,1<<63>>62,1<<64
        OCTA  (1+2)*3,1+2*3,6/2*3,1|6^3,12&10+1,r-$1,+-+1
        OCTA  18446744073709551615,#FFFFffff0,@
Old     LOC   #1234500000000
1H      BYTE  7
        LOC   @+70000
        WYDE  8
        LOC   #100
Main    JMP   Far ; BZ r,Back ;1H GETA $1,1F
        PUSHJ 3,1B
1H      PBN   $1,1B
        SET   $1,$2
        SET   $1,#ffff
        LDA   $1,Text+3
        LDO   $1,$2
        STCO  9,Text
        PUSHGO 4,$2,$3
        FIX   $1,$2
        FSQRT $1,ROUND_UP,$2
        FLOT  $1,7
        NEG   $1,$2
        NEGU  $1,3,4
        PUT   rA,1
        GET   $1,rJ
        POP   1,2
        POP   #10203
        SAVE  $255,0
        UNSAVE $255
        UNSAVE 0,$254
        TRAP  1,2
        TRIP  $1,2,$3
        SWYM  % nothing
        RESUME
        SYNC  3
Self    JMP   Self
        JMP   Back
        BSPEC 80
        BYTE  1
        WYDE  2
        BYTE  3
        OCTA  #9800000000000004
In      IS    4
        ESPEC
        PREFIX Sub:
a       IS    :a+1
        PREFIX Deep:
a       ADD   :r,:r,:Sub:a
        PREFIX :
# 40 "other.c"
        SWYM  1
Halt    IS    77
StdErr  IS    StdErr
# 7 "language.mms"
        SWYM  2
        LOC   #80
Back    SWYM  3
        LOC   #100000
Far     SWYM  4
Late    IS    Data_Segment+#123456789
größe   IS    256
        .ignored directive
