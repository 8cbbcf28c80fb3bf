% Sorts the bytes of a sentence by heapsort, and prints them.
%   mixlab run heapsort.mms
% The counts of mems and oops show what the sorting cost.

        LOC   Data_Segment
Text    BYTE  "pack my box with five dozen liquor jugs"
End     BYTE  #a,0

key     GREG  Text-1          The keys are numbered from 1.
size    GREG  End-Text        How many of them form the heap.
root    IS    $0
item    IS    $1

        LOC   #100
Main    SRU   root,size,1     Make a heap, from the last parent up.
1H      LDBU  $4,key,root
        SET   $3,root
        PUSHJ $2,Sift
        SUBU  root,root,1
        PBP   root,1B

2H      LDBU  item,key,1      The largest key goes to the end,
        LDBU  $4,key,size
        STBU  item,key,size
        SUBU  size,size,1
        BZ    size,3F
        SET   $3,1            and what was there sinks from the top.
        PUSHJ $2,Sift
        JMP   2B

3H      LDA   $255,Text
        TRAP  0,Fputs,StdOut
        SET   $255,0
        TRAP  0,Halt,0

% Puts a value in the hole, or below it, moving larger children up.
hole    IS    $0
value   IS    $1
child   IS    $2
larger  IS    $3
sibling IS    $4
t       IS    $5

1H      STBU  larger,key,hole
        SET   hole,child
Sift    SLU   child,hole,1
        CMPU  t,child,size
        BP    t,3F            There is no child.
        LDBU  larger,key,child
        BZ    t,2F            There is only one.
        ADDU  t,child,1
        LDBU  sibling,key,t
        CMPU  t,sibling,larger
        CSP   larger,t,sibling   Choose without a branch.
        ZSP   t,t,1
        ADDU  child,child,t
2H      CMPU  t,larger,value
        PBP   t,1B
3H      STBU  value,key,hole
        POP   0,0

% @bars Text, length End-Text, from 1
