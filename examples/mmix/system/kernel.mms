% A small kernel: it runs each program as a process, pages on demand,
% switches on the timer, and serves Halt and the console's TRAP calls.
%   mixlab run --system kernel.mms ping.mms pong.mms
% The kernel runs with rK = 0, so nothing interrupts it. It needs no
% stack: its few frames stay in the ring, above the saved process.

Quantum  IS    50000            The oops between two switches.

% The devices, as offsets from io.
Power    IS    #00
Timer    IS    #10
Keyboard IS    #18
Screen   IS    #20
Errors   IS    #28

% Bits of rQ.
Overflow IS    #80              In its low wyde.
Tick     IS    #100
Key      IS    40               The number of the bit.

% The table that the boot leaves: a count, then for each program:
Start    IS    0                its first instruction,
Saved    IS    8                a context for UNSAVE,
Name     IS    16               the name of its file,
Pages    IS    24               how many pages it has,
List     IS    32               and pairs: virtual address, page.
Entry    IS    40

% A process has a page for these fields, then 12 for its root tables.
Next     IS    0                The processes form a ring.
Program  IS    8                Its entry in the boot's table.
Space    IS    16               Its rV.
Context  IS    24               Where its registers are saved.
WW       IS    32               Its rWW, rXX, rYY, rZZ and rBB.
XX       IS    40
YY       IS    48
ZZ       IS    56
BB       IS    64
State    IS    72               0 ready, 1 reading, -1 ended.
Count    IS    80               The bytes read so far in this call.
Closed   IS    88               A bit for each of handles 0, 1, 2.
Page     IS    #2000

         LOC   #8000000000000000
Free     OCTA  #8000000000100000  The first page not yet in use.
Spare    OCTA  0                The continuation page.
Current  OCTA  0
Alive    OCTA  0                How many processes have not ended.
Reader   OCTA  0                The process that has the keyboard.
Status   OCTA  0                The first exit status other than 0.

% Once a process is saved, the kernel has global registers of its own.
vars     GREG  Free             The base address of the variables.
io       GREG  0                The first device.
me       GREG  0                The current process.
events   GREG  0                rQ, as this trap found it.
waiting  GREG  0                How many readers in a row had to wait.
Globals  IS    250              So this is its rG.

%%%% Booting

entry    IS    $0
left     IS    $1
first    IS    $2
t        IS    $3

Main     SETH  io,#8001
         GETA  t,Forced
         PUT   rT,t
         GETA  t,Dynamic
         PUT   rTT,t
         PUSHJ t,NewPage
         STOU  t,Spare
         ORL   t,2              rC is like a PTE: writable.
         PUT   rC,t
         SETH  entry,#8000
         ORMH  entry,#fe00      The boot's table.
         LDOU  left,entry,0
         INCL  entry,8
         LDOU  first,Free
         BZ    left,Off

1H       LDOU  me,Free          Make a process.
         SETML t,(13*Page)>>16
         ORL   t,(13*Page)&#ffff
         ADDU  t,me,t
         STOU  t,Free
         STOU  entry,me,Program
         LDOU  t,Alive
         INCL  t,1
         STOU  t,Alive          Process k has address space k.
         8ADDU t,t,me
         INCL  t,Page           Its tables follow its fields.
         ANDNH t,#8000
         ORH   t,#369c          Three levels in each segment,
         ORMH  t,13<<8          and pages of 2^13 bytes.
         STOU  t,me,Space
         PUT   rV,t
         LDOU  t,entry,Start    It is to start as if it had been
         STOU  t,me,WW          interrupted there, with nothing to
         SETH  t,#8000          do again.
         STOU  t,me,XX
         LDOU  $4,entry,Saved
         STOU  $4,me,Context
         PUSHJ t,Map
         LDOU  t,me,Context
         SUBU  t,t,13*8         Its $255 is below 13 other octas.
         LDOU  t,t,0
         STOU  t,me,BB
         INCL  entry,Entry
         SUB   left,left,1
         LDOU  t,Free           The next process will be made there.
         CSZ   t,left,first
         STOU  t,me,Next
         PBNZ  left,1B

         GETA  t,Period
         LDOU  t,t,0
         STOU  t,io,Timer

%%%% Leaving the kernel

Schedule LDOU  me,me,Next       Take turns.
Switch   LDO   $0,me,State
         BN    $0,Schedule
         STOU  me,Current
         LDOU  $1,me,Space      The caches tell processes apart by n,
         PUT   rV,$1            so they need no clearing.
         BP    $0,Serve         A reader tries its call again.
Resume   LDOU  $0,me,WW
         PUT   rWW,$0
         LDOU  $0,me,XX
         PUT   rXX,$0
         LDOU  $0,me,YY
         PUT   rYY,$0
         LDOU  $0,me,ZZ
         PUT   rZZ,$0
         LDOU  $0,me,BB
         PUT   rBB,$0
         LDOU  $255,me,Context
         UNSAVE $255
         NEG   $255,0,1         The new rK: every interrupt is on.
         RESUME 1

% The trap has been dealt with. See what else has happened.
Leave    SRU   $0,events,Key
         LDOU  $1,Reader
         ZSOD  $1,$0,$1
         CSNZ  me,$1,$1         A key goes to the reader at once.
         BNZ   $1,Switch
         SETL  $0,Tick
         AND   $0,events,$0
         PBZ   $0,Resume
         JMP   Schedule

%%%% Entering the kernel

% A trap has kept $255 in rBB, so SAVE may use it. After that, all
% registers are free.
Forced   SAVE  $255,0
         PUSHJ $0,Enter
         JMP   Serve

Dynamic  SAVE  $255,0
         PUSHJ $0,Enter
         LDBU  $0,me,XX+3       The bits rwxnkbsp of the instruction.
         BZ    $0,Leave
         AND   $1,$0,#1f
         BNZ   $1,Kill          Any of nkbsp.
         LDOU  $2,me,YY         For r or w this is the address, and
         AND   $1,$0,#20        rXX asks for the instruction again.
         PBZ   $1,1F
         LDOU  $2,me,WW         For x, go back to the fetch.
         SUBU  $2,$2,4
         SRU   $1,$2,61
         BNZ   $1,Kill          Only the text segment may run.
         STOU  $2,me,WW
1H       PUSHJ $1,Map
         JMP   Leave

% Sets the kernel's globals, and keeps what the trap has left.
Enter    PUT   rG,Globals
         GETA  vars,Free
         SETH  io,#8001
         LDOU  me,Current
         SET   waiting,0
         STOU  $255,me,Context
         GET   $0,rWW
         STOU  $0,me,WW
         GET   $0,rXX
         STOU  $0,me,XX
         GET   $0,rYY
         STOU  $0,me,YY
         GET   $0,rZZ
         STOU  $0,me,ZZ
         GET   $0,rBB
         STOU  $0,me,BB
         GET   events,rQ
         PUT   rQ,0             Requests since that GET stay.
         AND   $0,events,Overflow
         BNZ   $0,1F
         POP   0,0

% The stack has grown into a page that is not there, and the machine
% has written to the continuation page instead. Move that into place.
1H       GET   $0,rJ
         LDOU  $1,Free          If the page below is missing too, both
         SETL  $3,Page          went to the one continuation page, and
         SUBU  $3,$255,$3       registers are lost. That takes a ring
         PUSHJ $2,Map           of more than 512.
         LDOU  $2,Free
         CMPU  $2,$2,$1
         BNZ   $2,Kill
         SET   $2,$255
         PUSHJ $1,Map
         PUT   rJ,$0
         SETL  $0,Page-1
         AND   $1,$255,$0       The offset of the topmost octa.
         ANDN  $2,$255,$0
         LDOU  $3,Spare
2H       LDOU  $0,$3,$1
         STOU  $0,$2,$1
         SUB   $1,$1,8
         PBNN  $1,2B
         POP   0,0

%%%% Memory

% Returns a page of zeros. Pages are never given back.
NewPage  LDOU  $0,Free
         SETL  $1,Page
         ADDU  $1,$0,$1
         STOU  $1,Free
         POP   1,0

% Makes sure that the current process has the page of an address, or
% kills it. A translation that fails is not cached, so filling in a
% table needs no LDVTS.
         PREFIX Map:
address  IS    $0
page     IS    $1               Its number within the segment.
shift    IS    $2               Ten times the level.
table    IS    $3
slot     IS    $4
n        IS    $5               The n field, in its place.
return   IS    $6
t        IS    $7
u        IS    $8

:Map     BN    address,:Kill
         GET   return,:rJ
         SLU   page,address,3
         SRU   page,page,16
         SRU   t,page,30
         BNZ   t,:Kill          Beyond three levels.
         LDOU  n,:me,:Space
         SETL  t,:Page-1
         AND   n,n,t
         SRU   t,address,61
         2ADDU t,t,t            Three root tables to a segment.
         SET   shift,0
1H       INCL  t,1              And one for each number of digits.
         INCL  shift,10
         SRU   u,page,shift
         BNZ   u,1B
         SLU   t,t,13
         ADDU  table,:me,t

2H       SUB   shift,shift,10   Go down by one digit.
         SRU   t,page,shift
         SLU   t,t,54
         SRU   t,t,51
         ADDU  slot,table,t
         LDOU  t,slot,0
         BZ    shift,4F
         PBNZ  t,3F
         PUSHJ t,:NewPage       A PTP is a negative address, and n.
         OR    t,t,n
         STOU  t,slot,0
3H       ANDN  table,t,n
         JMP   2B

4H       PBNZ  t,7F             The PTE is there.
         ANDNL address,:Page-1
         LDOU  t,:me,:Program   Is it one of the program's own pages?
         LDOU  page,t,:Pages
         LDOU  table,t,:List
5H       LDOU  u,table,0
         LDOU  t,table,8
         CMPU  u,u,address
         BZ    u,6F
         INCL  table,16
         SUB   page,page,1
         PBP   page,5B
         PUSHJ t,:NewPage
6H       ANDNH t,#8000
         OR    t,t,n
         SRU   u,address,61
         ZSZ   u,u,1            x for the text segment,
         OR    u,u,6            and r and w for all.
         OR    t,t,u
         STOU  t,slot,0
7H       PUT   :rJ,return
         POP   0,0
         PREFIX :

%%%% System calls: TRAP 0,call,handle

call     IS    $0
handle   IS    $1
buffer   IS    $2
size     IS    $3
width    IS    $4               Bytes in a character.
count    IS    $5
result   IS    $6
c        IS    $7
at       IS    $8               An argument of PUSHJ c.

Serve    LDWU  call,me,XX+4     The opcode and X must be zero.
         BNZ   call,Kill
         LDBU  call,me,XX+6
         LDBU  handle,me,XX+7
         LDOU  buffer,me,BB
         CMP   c,call,Ftell
         BP    c,Kill
         SET   size,0
         SET   width,1
         SET   count,0
         NEG   result,0,1
         GETA  c,Calls
         4ADDU c,call,c
         GO    c,c,0
Calls    JMP   Stop             Halt
         JMP   Close            Fopen: there are no files.
         JMP   Close            Fclose
         JMP   Read             Fread
         JMP   Read             Fgets
         JMP   ReadWide         Fgetws
         JMP   Write            Fwrite
         JMP   Puts             Fputs
         JMP   PutsWide         Fputws
         JMP   Return           Fseek: not on a console.
         JMP   Return           Ftell

Close    CMP   c,handle,StdErr
         BP    c,Return
         LDOU  count,me,Closed
         SRU   c,count,handle
         BOD   c,Return
         SLU   c,width,handle
         OR    count,count,c
         STOU  count,me,Closed
         CMP   c,call,Fclose
         CSZ   result,c,0
Return   STOU  result,me,BB     It becomes $255.
         JMP   Leave

% Returns the buffer and the size that lie at the address in $0.
Pair     GET   $2,rJ
         SET   $4,$0
         PUSHJ $3,Map
         ADDU  $4,$0,8
         PUSHJ $3,Map
         LDOU  $1,$0,0
         LDOU  $0,$0,8
         PUT   rJ,$2
         POP   2,0

% Returns the device register for the handle in $0, or 0 if it is shut.
Device   LDOU  $1,me,Closed
         SRU   $1,$1,$0
         CMP   $2,$0,StdErr
         8ADDU $0,$0,Keyboard   Keyboard, Screen, Errors.
         CSOD  $0,$1,0
         CSP   $0,$2,0
         POP   1,0

PutsWide SET   width,2
         ANDN  buffer,buffer,1
Puts     NEG   size,0,1
         JMP   1F
Write    SET   at,buffer
         PUSHJ c,Pair
         SET   buffer,c
         SET   size,at
         NEG   result,0,size
         BN    size,Return
1H       SET   at,handle
         PUSHJ c,Device
         SET   handle,c
         CMP   c,handle,Screen
         BN    c,Return
2H       CMPU  c,count,size
         BZ    c,4F
         ADDU  at,buffer,count
         PUSHJ c,Map
         LDBU  c,buffer,count
         BOD   width,3F
         LDWU  c,buffer,count
3H       ZSZ   c,c,size         A zero ends a string, whose size is -1.
         BN    c,4F
         LDBU  c,buffer,count
         STBU  c,io,handle
         INCL  count,1
         JMP   2B
4H       SUB   width,width,1
         SRU   count,count,width
         ZSN   result,size,count
         JMP   Return

% A read gives up the processor whenever it lacks a byte, and comes
% here again later, with Count telling how far it has got.
ReadWide SET   width,2
Read     SET   at,buffer
         PUSHJ c,Pair
         NEG   buffer,0,width
         AND   buffer,buffer,c
         SET   size,at
         SUB   call,call,Fread  From here on, 0 unless it reads a line.
         ZSZ   c,call,size
         SUBU  result,result,c
         SET   at,handle
         PUSHJ c,Device
         CMP   c,c,Keyboard
         BNZ   c,Return
         BZ    call,1F
         BZ    size,Return
         SUBU  size,size,1      A line leaves room for a zero.
         MULU  size,size,width
1H       LDOU  count,me,Count
         LDOU  c,Reader         One call at a time has the keyboard.
         CSZ   c,c,me
         STOU  c,Reader
         CMPU  c,c,me
         BNZ   c,Wait

2H       CMPU  c,count,size
         BZ    c,4F
         LDO   result,io,Keyboard
         ADD   c,result,1
         BZ    c,4F             -1: the input has ended.
         BN    c,Ask            -2: no byte is there.
         ADDU  at,buffer,count
         PUSHJ c,Map
         STBU  result,buffer,count
         INCL  count,1
         BZ    call,2B
         BOD   width,3F
         BOD   count,2B
         SUB   c,count,2
         LDWU  result,buffer,c
3H       CMP   c,result,#a
         PBNZ  c,2B

4H       STCO  0,me,State
         STCO  0,me,Count
         STCO  0,Reader
         SUBU  result,count,size
         BZ    call,Return
         SUB   width,width,1
         ANDN  count,count,width
         OR    c,count,width
         ZSZ   c,c,size         Fgets fails if it got nothing.
         NEG   result,0,1
         BNZ   c,Return
         ADDU  at,buffer,count
         PUSHJ c,Map
         ADDU  buffer,buffer,count
         SET   c,0
         STBU  c,buffer,0
         STBU  c,buffer,width
         SRU   result,count,width
         JMP   Return

Ask      STCO  0,io,Keyboard    The byte will come with an interrupt.
Wait     STCO  1,me,State
         STOU  count,me,Count
         INCL  waiting,1
         LDOU  c,Alive
         CMP   c,waiting,c
         BN    c,1F
         SYNC  4                All wait, so sleep.
         GET   c,rQ
         PUT   rQ,0
         SET   waiting,0
1H       ANDNMH events,1<<(Key-32)
         JMP   Schedule

%%%% The end of a process

Stop     BZ    handle,Exit      TRAP 0,Halt,1 is a default trip handler.
         CMP   c,handle,1
         BNZ   c,Kill
         LDOU  count,me,WW
         SUBU  count,count,4
         SRU   count,count,4    0 for TRIP, and 1 to 8 for DVWIOUZX.
         CMPU  c,count,8
         BP    c,Kill
         GETA  at,Warning
         PUSHJ c,Say
         GETA  at,Causes
         8ADDU at,count,at
         LDOU  at,at,0
         PUSHJ c,Say
         GET   at,rW
         PUSHJ c,SayWhere
         JMP   Leave

Kill     GETA  at,Killed
         PUSHJ c,Say
         LDOU  at,me,Program
         LDOU  at,at,Name
         PUSHJ c,Say
         LDOU  at,me,WW
         PUSHJ c,SayWhere
         SET   buffer,255
Exit     AND   buffer,buffer,#ff
         LDOU  c,Status
         CSZ   c,c,buffer
         STOU  c,Status
         NEG   c,0,1
         STO   c,me,State
         LDOU  c,Reader
         CMPU  at,c,me
         CSZ   c,at,0
         STOU  c,Reader
         LDOU  c,Alive
         SUB   c,c,1
         STOU  c,Alive
         PBP   c,Schedule
Off      LDOU  c,Status
         STOU  c,io,Power

% Writes the kernel's string at $0 to the error stream.
1H       STBU  $1,io,Errors
         INCL  $0,1
Say      LDBU  $1,$0,0
         PBNZ  $1,1B
         POP   0,0

% Ends a message with the address of the instruction before $0.
SayWhere GET   $1,rJ
         GETA  $3,Where
         PUSHJ $2,Say
         PUT   rJ,$1
         SUBU  $0,$0,4
         SET   $1,16
         GETA  $2,Digits
1H       SRU   $3,$0,60
         LDBU  $3,$2,$3
         STBU  $3,io,Errors
         SLU   $0,$0,4
         SUB   $1,$1,1
         PBP   $1,1B
         STCO  #a,io,Errors
         POP   0,0

% GETA reaches only multiples of 4, so these strings fill whole tetras.
Digits   BYTE  "0123456789abcdef"
Killed   BYTE  "The kernel killed ",0,0
Warning  BYTE  "Warning: ",0,0,0
Where    BYTE  " at location ",0,0,0
Period   OCTA  Quantum
Causes   OCTA  0F,1F,2F,3F,4F,5F,6F,7F,8F
0H       BYTE  "TRIP",0
1H       BYTE  "integer divide check",0
2H       BYTE  "integer overflow",0
3H       BYTE  "float-to-fix overflow",0
4H       BYTE  "invalid floating point operation",0
5H       BYTE  "floating point overflow",0
6H       BYTE  "floating point underflow",0
7H       BYTE  "floating point division by zero",0
8H       BYTE  "floating point inexact",0
