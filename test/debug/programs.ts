// The same two programs for every machine, so that one expectation, worked out by hand, serves them all.

/** Adds 4, 3, 2 and 1 to TOTAL. STORE is on line 5, and stores what `sum` holds; `add` is used once in each round. */
export const SUMS = {
  mix: {
    sum: 'rA',
    add: 'ADD',
    text: `* sum
LOOP  LDA  TOTAL
      ADD  COUNT
* a line without code
STORE STA  TOTAL
      LDA  COUNT
      DECA 1
      STA  COUNT
      JAP  LOOP
      HLT
TOTAL CON  0
COUNT CON  4
SPARE CON  9
      END  LOOP`,
  },
  mmix: {
    sum: '$200',
    add: 'ADD',
    text: ` LOC Data_Segment; GREG @;TOTAL OCTA 0;COUNT OCTA 4;SPARE OCTA 9; LOC #100
LOOP  LDO $200,TOTAL; LDO $201,COUNT
      ADD $200,$200,$201
% a line without code
STORE STO $200,TOTAL
      SUB $201,$201,1
      STO $201,COUNT
      PBP $201,LOOP
      TRAP 0,Halt,0
Main  IS LOOP`,
  },
  ...Object.fromEntries(
    ['nar2', 'nar1'].map((name) => [
      name,
      {
        sum: 'A',
        add: 'BES',
        text: `; sum
LOOP:  MUA TOTAL
       SABF COUNT
; a line without code
STORE: AUM TOTAL
       MUA COUNT
       SABF MINUS
       AUM COUNT
       SABF MINUS
       NES DONE
       BES LOOP
DONE:  BES STOP
STOP:  ZAR
TOTAL: WORD 0
COUNT: WORD 4
SPARE: WORD 9
MINUS: WORD -1`,
      },
    ]),
  ),
  ia32: {
    sum: 'EAX',
    add: 'add',
    text: `_start:
$LOOP:  mov eax, [TOTAL]
        add eax, [COUNT]
; a line without code
STORE:  mov [TOTAL], eax
        dec dword [COUNT]
        jnz $LOOP
        mov eax, 1
        int 0x80
section .data
TOTAL:  dd 0
COUNT:  dd 4
SPARE:  dd 9`,
  },
};

/** Each call is marked `call!` and each return `return!`. All but NAR 2's work out Fibonacci's fifth number by recursion. */
export const CALLS = {
  mix: `STACK EQU 1000
START ENT1 5
      JMP  FIB          call!
      JMP  TWICE        call!
      HLT
TWICE STJ  9F
      JMP  ONCE         call!
      JAP  ONCE         call!
9H    JMP  *            return!
ONCE  STJ  9F
      INCA 1
9H    JMP  *            return!
FIB   STJ  EXIT
      CMP1 =2=
      JGE  1F
      ENTA 0,1
      JMP  EXIT
1H    INC6 2
      LDA  EXIT(0:2)
      STA  STACK,6(0:2)
      ST1  STACK,6(4:5)
      DEC1 1
      JMP  FIB          call!
      STA  STACK+1,6
      LD1  STACK,6(4:5)
      DEC1 2
      JMP  FIB          call!
      ADD  STACK+1,6
      LDX  STACK,6(0:2)
      STX  EXIT(0:2)
      DEC6 2
EXIT  JMP  *            return!
      END  START`,
  mmix: `      LOC   #100
Main  SET   $1,5
      PUSHJ $0,FIB      call!
      GETA  $2,TWICE
      PUSHGO $1,$2,0    call!
      TRAP  0,Halt,0
TWICE GET   $0,rJ
      PUSHJ $1,ONCE     call!
      PUT   rJ,$0
      JMP   ONCE        a tail call
ONCE  SET   $0,1
      POP   1,0         return!
FIB   CMP   $1,$0,2
      BN    $1,1F
      GET   $1,rJ
      SUB   $3,$0,1
      PUSHJ $2,FIB      call!
      SUB   $4,$0,2
      PUSHJ $3,FIB      call!
      ADD   $0,$2,$3
      PUT   rJ,$1
1H    POP   1,0         return!`,
  nar2: `       MUA N, 5
       PIR X15, R, N, 2
       BES TWICE        ; call!
       PIR X14, R, N, 2
       BES ONCE         ; call!
       ZAR
TWICE: PIR X14, R, N, 2
       BES ONCE         ; call!
       PIR X14, R, N, 2
       BES ONCE         ; call!
       BES X15, P, 0    ; return!
ONCE:  SABF N, 1
       BES X14, P, 0    ; return!`,
  ia32: `_start: mov ecx, 5
        call FIB        ; call!
        mov edx, TWICE
        call edx        ; call!
        mov eax, 1
        int 0x80
TWICE:  call ONCE       ; call!
        jmp ONCE
ONCE:   inc eax
        ret             ; return!
FIB:    mov eax, ecx
        cmp ecx, 2
        jl .done
        push ecx
        dec ecx
        call FIB        ; call!
        xchg eax, [esp]
        lea ecx, [eax-2]
        call FIB        ; call!
        pop edx
        add eax, edx
.done:  ret             ; return!`,
};
