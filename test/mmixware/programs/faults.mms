% A line for each of the assembler's complaints.
        LOC   #100
a-b     SWYM
2X      SWYM
        ADD,  $1
        FROB  $1 ; SWYM
lonely
        BYTE  '
        BYTE  'ab'
        BYTE  "open
        BYTE  "",#g
        BYTE  1,
        BYTE  1+*2
        BYTE  1.5
        BYTE  1<2
        BYTE  (1,2)
        BYTE  -$1
        BYTE  ~Later
        BYTE  $$1
        BYTE  &3
        BYTE  1+Later
        BYTE  Later+1
        BYTE  $1+$2
        BYTE  1-Later
        BYTE  Later-1
        BYTE  1-$2
        BYTE  $1*2
        BYTE  1/$1
        BYTE  $1//2
        BYTE  1<<Later
        BYTE  $1&1
        BYTE  $1|1
        BYTE  $1^1
        BYTE  5/0,5%0,3//2,$256,$7,-1
        WYDE  #10000
        TETRA 1<<32,Later
x       PREFIX :
        PREFIX 5
twice   IS    1
twice   IS    1
        SWYM
y       IS    Later
        LOC   Later
        BSPEC 70000
        SWYM
        ESPEC
        ADD   $1
        ADD   $1,$2
        JMP   1,2
        SETL  $1,2,3
        ADD   $1,$2,$3,$4
        ADD   1,2,300
        FADD  $1,$2,3
        FIX   $1,$2,$3
        PRELD $1,$2,0
        ADD   300,300,$1
        ADD   Later,$1,$2
        ADD   $1,Later,$2
        ADD   $1,$2,Later
        SETL  $1,Later
        SETL  $1,$2
        SET   $1,-1
        SYNC  $1
        SYNC  1<<24
        UNSAVE 1
        UNSAVE 0,1
        BZ    $1,@+2
        BZ    $1,@+#40000
        BZ    $1,@+#3fffc
        BZ    $1,@-#40000
        BZ    $1,@-#40004
        JMP   @+#4000000
        JMP   @-#4000004
        LDO   $1,Data_Segment
        GETA  $1,Odd
        BYTE  0
Odd     BYTE  0
        JMP   Nowhere
        JMP   Absent
        JMP   7F
        BYTE  Fputs
Fputs   SWYM
Fputs   SWYM
        BZ    $1,Distant
Main    JMP   Reg
        LOC   #1000000
Distant SWYM
Later   SWYM
Reg     IS    $1
