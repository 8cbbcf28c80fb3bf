% Prints a line. Put your own instructions after Main.
        LOC   Data_Segment
        GREG  @               A base address for the data.
Text    BYTE  "Ready",#a,0

        LOC   #100
Main    LDA   $255,Text
        TRAP  0,Fputs,StdOut
        SET   $255,0          The exit status.
        TRAP  0,Halt,0
