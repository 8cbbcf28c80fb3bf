% Addresses that are far from every base register.
        LOC   #100
Main    LDO   $1,0
        LDO   $1,#1000200000003
        GREG  Data_Segment
        STB   $1,Data_Segment+255
        STB   $1,Data_Segment+256
        LDA   $1,Data_Segment+#100010001
        PRELD 3,#80
