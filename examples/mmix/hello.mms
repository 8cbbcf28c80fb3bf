% Greets each word of its command line, or the world if there is none.
%   mixlab run hello.mms -- Ada Grace

% A program starts with the number of words in $0.
argv    IS    $1              The address of a pointer to each word.
name    IS    $2

        LOC   #100
Main    GETA  name,World
        LDOU  $3,argv,8       Word 0 is the program's own name.
        BZ    $3,Greet        A zero ends the list.
Next    INCL  argv,8
        LDOU  name,argv,0
        BZ    name,Done
Greet   GETA  $255,Hello      A TRAP takes its argument in $255.
        TRAP  0,Fputs,StdOut
        SET   $255,name
        TRAP  0,Fputs,StdOut
        GETA  $255,Ending
        TRAP  0,Fputs,StdOut
        JMP   Next
Done    SET   $255,0          The exit status.
        TRAP  0,Halt,0

% GETA reaches only multiples of 4, so each string is aligned.
Hello   BYTE  "Hello, ",0
        LOC   (@+3)&-4
World   BYTE  "world",0
        LOC   (@+3)&-4
Ending  BYTE  "!",#a,0
