% Puts letters into a binary search tree (TAOCP section 6.2.2), and prints them
% in order. The walk is recursive, so watch the Stack tab too.

LLINK   IS    0
RLINK   IS    8
KEY     IS    16
SIZE    IS    24
% @tree Root, links LLINK RLINK, fields KEY, as characters

        LOC   Data_Segment
        GREG  @
Root    OCTA  0
Letters BYTE  "LOGARITHM",0
Out     BYTE  0,0
Newline BYTE  #a,0
Pool    OCTA  0

new     IS    $0
p       IS    $1
slot    IS    $2              The address of the link that leads to p
k       IS    $3
c       IS    $4
t       IS    $5

        LOC   #100
Main    LDA   new,Pool
        LDA   k,Letters
        LDBU  c,k,0
Insert  STBU  c,new,KEY
        LDA   slot,Root
        JMP   2F
1H      LDBU  t,p,KEY
        CMPU  t,c,t
        ZSNN  t,t,RLINK-LLINK
        ADDU  slot,p,t
2H      LDOU  p,slot,0
        PBNZ  p,1B
        STOU  new,slot,0
        ADDU  new,new,SIZE
        ADDU  k,k,1
        LDBU  c,k,0
        PBNZ  c,Insert

        LDOU  $1,Root
        PUSHJ $0,Walk
        LDA   $255,Newline
        TRAP  0,Fputs,StdOut
        SET   $255,0
        TRAP  0,Halt,0

% Prints the subtree at node: its left part, its root, and then its right part.
node    IS    $0
back    IS    $1

Walk    BZ    node,9F
        GET   back,rJ
        LDOU  $3,node,LLINK
        PUSHJ $2,Walk
        LDBU  $2,node,KEY
        STBU  $2,Out
        LDA   $255,Out
        TRAP  0,Fputs,StdOut
        LDOU  $3,node,RLINK
        PUSHJ $2,Walk
        PUT   rJ,back
9H      POP   0,0
