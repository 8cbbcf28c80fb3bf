// Long programs in each machine's language, without errors, for the benchmark of editor support.

interface Recipe {
  readonly extension: string;
  readonly head: string;
  /** Routine number i. It may call the next. */
  routine(i: number): string;
  /** Defines routine number `count`, the last to be called. */
  tail(count: number): string;
}

export const RECIPES: Readonly<Record<string, Recipe>> = {
  // MIX has 4,000 cells, so a long program is partly remarks and constants.
  MIX: {
    extension: '.mixal',
    head: 'TABLE      EQU  3900\nSTART      JMP  R0\n           HLT',
    routine: (i) => `* Routine ${i} sums a part of the table.
N${i} EQU ${i % 50}+1
R${i} STJ 9F
           ENT1 N${i}
           ENTA 0
1H         ADD  TABLE,1(1:5)   Add the next entry.
           DEC1 1
           J1P  1B
           CMPA TABLE+N${i}
           JL   R${i + 1}
9H         JMP  *
`,
    tail: (count) => `R${count} HLT\n           END  START`,
  },
  MMIX: {
    extension: '.mms',
    head: '        LOC   Data_Segment\n        GREG  @\nTable   OCTA  0\nsum     IS    $1\nk       IS    $2\n        LOC   #100\nMain    PUSHJ $0,R0',
    routine: (i) => `% Routine ${i} sums a part of the table.
R${i} SET   sum,0
        SET   k,8*${i % 30}
        LDA   $3,Table
1H      LDO   $4,$3,k         Add the next entry.
        ADDU  sum,sum,$4
        SUB   k,k,8
        PBP   k,1B
        BZ    sum,2F
        PUSHJ $5,R${i + 1}
2H      POP   1,0`,
    tail: (count) => `R${count} TRAP  0,Halt,0`,
  },
  'NAR 2': {
    extension: '.nar2',
    head: 'table   equ 60000',
    routine: (i) => `; Routine ${i} sums a part of the table.
r${i}:  pir x1, n, ${i % 50}
again${i}: mua x1, p, table     ; the next entry
        sabf sum${i}
        aum sum${i}
        mua n, ${i} + 1
        nus r${i + 1}
        nes again${i}
        bes r${i + 1}
sum${i}: word 0`,
    tail: (count) => `r${count}: zar`,
  },
  // NAR 1 has 32 cells, so only constants can make a program long.
  'NAR 1': {
    extension: '.nar1',
    head: 'c0      equ 1\n        mua 0',
    routine: (i) => `c${i + 1} equ (c0 + ${i}) / 100   ; constant ${i + 1}`,
    tail: () => '        zar',
  },
  'IA-32': {
    extension: '.asm',
    head: `%define EXIT 1
%macro leave_with 1
        mov eax, %1
        ret
%endmacro
section .bss
table:  resd 64
section .text
global _start
_start: call r0
        mov eax, EXIT
        int 0x80`,
    routine: (i) => `; Routine ${i} sums a part of the table.
r${i}:  push ebp
        mov ebp, esp
        mov ecx, ${i % 60} + 1
        xor edx, edx
.again: add edx, [table + 4*ecx]        ; the next entry
        dec ecx
        jnz .again
        cmp dword [ebp + 8], 0
        je .done
        test edx, edx
        js r${i - (i % 8)}
        call r${i + 1}
        jc r${i + 1}
.done:  pop ebp
        leave_with edx`,
    tail: (count) => `r${count}: ret`,
  },
};

/** A program of at least `lines` lines. */
export function longSource({ head, routine, tail }: Recipe, lines: number): string {
  const count = Math.ceil(lines / routine(0).split('\n').length);
  return `${[head, ...Array.from({ length: count }, (_, i) => routine(i)), tail(count)].join('\n')}\n`;
}
