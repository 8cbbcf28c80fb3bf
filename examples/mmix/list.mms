% Plays a counting-out game on a doubly linked ring (TAOCP section 2.2.5).
% Every third letter leaves the ring and is printed, until none is left.

LLINK   IS    0
RLINK   IS    8
INFO    IS    16
SIZE    IS    24
% @list &Head, links LLINK RLINK, fields INFO, as characters

        LOC   Data_Segment
        GREG  @
Head    OCTA  Head,Head       The list head is a node, and the ring is empty.
        BYTE  "*"
Letters BYTE  "ABCDE",0
Out     BYTE  0,0
Newline BYTE  #a,0
Pool    OCTA  0

head    IS    $0
p       IS    $1
q       IS    $2
r       IS    $3
k       IS    $4
c       IS    $5

        LOC   #100
Main    LDA   head,Head
        LDA   p,Pool
        LDA   k,Letters
        LDBU  c,k,0
Insert  STBU  c,p,INFO        Put node p between the last node, q, and the head.
        LDOU  q,head,LLINK
        STOU  q,p,LLINK
        STOU  head,p,RLINK
        STOU  p,q,RLINK
        STOU  p,head,LLINK
        ADDU  p,p,SIZE
        ADDU  k,k,1
        LDBU  c,k,0
        PBNZ  c,Insert

        SET   p,head
Round   SET   k,3
Count   LDOU  p,p,RLINK
        CMPU  c,p,head
        BZ    c,Count         The head is not counted.
        SUB   k,k,1
        PBP   k,Count

        LDOU  q,p,LLINK       Take node p out from between q and r.
        LDOU  r,p,RLINK
        STOU  r,q,RLINK
        STOU  q,r,LLINK
        LDBU  c,p,INFO
        STBU  c,Out
        LDA   $255,Out
        TRAP  0,Fputs,StdOut
        SET   p,q
        LDOU  r,head,RLINK
        CMPU  c,r,head
        PBNZ  c,Round

        LDA   $255,Newline
        TRAP  0,Fputs,StdOut
        SET   $255,0
        TRAP  0,Halt,0
