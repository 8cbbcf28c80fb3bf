% Copies a file to standard output in capitals, 8 bytes at a time.
%   mixlab run upper.mms -- upper.mms
% Without a file's name, it reads standard input.

Size    IS    4096

        LOC   Data_Segment
        GREG  @
Open    OCTA  0,BinaryRead    A TRAP with two arguments gets
Read    OCTA  Buffer,Size     the address of a pair of octas.
Write   OCTA  Buffer,0
Sorry   BYTE  "cannot read that file",#a,0
Buffer  OCTA  0

Ones    IS    #0101010101010101
before  GREG  ('a'-1)*Ones
after   GREG  ('z'+1)*Ones
ones    GREG  Ones
buffer  GREG  Buffer
count   IS    $2
k       IS    $3
bytes   IS    $4
above   IS    $5
below   IS    $6

        LOC   #100
Main    LDOU  $0,$1,8         The first argument, if any.
        BZ    $0,Fill
        STOU  $0,Open
        LDA   $255,Open
        TRAP  0,Fopen,StdIn   The file takes the place of StdIn.
        BN    $255,Fail

Fill    LDA   $255,Read
        TRAP  0,Fread,StdIn   It gives the bytes read, less Size.
        SET   count,Size
        ADD   count,count,$255
        BN    count,Fail
        BZ    count,Done

        SET   k,0
1H      LDOU  bytes,buffer,k
        BDIF  above,bytes,before   Not 0 in the bytes from 'a' up.
        BDIF  below,after,bytes    Not 0 in the bytes up to 'z'.
        BDIF  above,ones,above
        BDIF  below,ones,below
        OR    above,above,below    1 in each byte that is no letter,
        XOR   above,above,ones     and now in each that is one.
        SLU   above,above,5        Small letters have the bit #20.
        ANDN  bytes,bytes,above
        STOU  bytes,buffer,k
        INCL  k,8
        CMP   above,k,count
        PBN   above,1B

        STO   count,Write+8
        LDA   $255,Write
        TRAP  0,Fwrite,StdOut
        JMP   Fill

Fail    LDA   $255,Sorry
        TRAP  0,Fputs,StdErr
        SET   $255,1
        TRAP  0,Halt,0
Done    SET   $255,0
        TRAP  0,Halt,0
