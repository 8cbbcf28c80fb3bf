// The chain that loads an absolute tape (sections 7.1 and 7.3 of Peterson's book), as MIXAL: two instructions keyed in
// by hand, the record that they read from tape 1, and the loader that this reads in its turn.
import { STORAGE_BLOCK } from '../devices/device.ts';
import type { ModelSettings } from '../model.ts';
import type { MixProgram } from '../program.ts';
import { builtIn } from './built-in.ts';

const TAPE_UNITS = [0, 1, 2, 3, 4, 5, 6, 7];
/** The cells of the loader and its buffer. */
export const TAPE_LOADER_CELLS = 300;
/** The bootstrap and its record have the cells below this one. */
export const BOOTSTRAP_CELLS = 2 + STORAGE_BLOCK;
/** Ends a chain of words that wait for the same address. */
export const CHAIN_END = 4095;

const SOURCE = `LOADER     EQU  3700           or wherever the program leaves 300 cells free
TAPE       EQU  0              the program
SYSTEM     EQU  1              all that follows the first two instructions
PRINTER    EQU  18
*
* The bootstrap, keyed in by hand.
           IN   *+2(SYSTEM)
           JBUS *(SYSTEM)
*
* The first record of the system tape, into which the bootstrap falls.
           IN   LOADER+100(SYSTEM)
           IN   LOADER+200(SYSTEM)
           JBUS *(SYSTEM)
           JMP  BEGIN
*
* The absolute loader. The tape is one stream of words, cut into records of 100.
* A block is a header: (0:2) an address, (3:3) a type, (4:5) a count N. Then:
*   type 0, N > 0     N words to go from the address on, and a checksum;
*   type 0 or 2, N = 0  nothing: the program starts at the address;
*   type 1            nothing: the address goes into a chain of words that begins at N.
* rI1 is the address, rI2 the count, rI5 the words used of this record, rI6 the block number.
           ORIG LOADER
RECORD     ORIG *+100
BEGIN      STZ  0              wipe out the bootstrap
           ENT1 1
           MOVE 0(5)
           IOC  0(SYSTEM)
           ENT5 100
           ENT6 0
BLOCK      INC6 1
           STZ  SUM
           STZ  SUMB
           JMP  ADDWORD
           STA  HEADER
           LD1  HEADER(0:2)
           LD2  HEADER(4:5)
           LD3  HEADER(3:3)
           DEC3 1
           J3Z  FIXUP
           J1N  BADHEADER
           J2Z  TRANSFER
           J3P  BADHEADER
           ENTA -LOADER,1      the words must fit below the loader,
           INCA 0,2
           JANP 1F
           ENTX -LOADER-300,1  or above it
           JXN  BADHEADER
           DECA 4000-LOADER
           JAP  BADHEADER
1H         JMP  ADDWORD
           STA  0,1
           INC1 1
           DEC2 1
           J2P  1B
           JMP  WORD
           CMPA SUM
           JE   BLOCK
           CMPA SUMB           the assembler of chapter 8 sums in its own way
           JE   BLOCK
           ENT2 SUMTEXT
           JMP  1F
BADHEADER  ENT2 HEADTEXT
1H         ENT1 LINE
           MOVE 0,2(3)
           ENTA 0,6
           CHAR
           STX  LINE+5
           LDA  HEADER(1:2)
           CHAR
           STX  LINE+8
           LDA  HEADER(4:5)
           CHAR
           STX  LINE+11
           OUT  LINE(PRINTER)
           JBUS *(PRINTER)
           HLT
           JMP  *-1
*
* Each word of a chain has the address of the next in (0:2).
FIXUP      ENTX -${CHAIN_END},2
           JXZ  BLOCK
           LD3  0,2(0:2)
           ST1  0,2(0:2)
           ENT2 0,3
           JMP  FIXUP
*
* WORD puts the next word of the tape in rA. ADDWORD also adds it to both checksums.
WORD       STJ  9F
           ENTA -100,5
           JAN  1F
           IN   RECORD(TAPE)
           JBUS *(TAPE)
           ENT5 0
1H         INC5 1
           LDA  RECORD-1,5
9H         JMP  *
ADDWORD    STJ  9F
           JMP  WORD
           ADD  SUM
           STA  SUM
           LDA  SUMB
           ADD  RECORD-1,5
           STA  SUMB(1:5)
           LDA  RECORD-1,5
9H         JMP  *
*
HEADER     CON  0
SUM        CON  0              the sum with its sign
SUMB       CON  0              the sum made positive at every step
SUMTEXT    ALF  CHECK
           ALF  SUM E
           ALF  RROR
HEADTEXT   ALF  ERROR
           ALF   IN H
           ALF  EADER
LINE       ORIG *+3
           ALF   IN B
           ALF  LOCK
           CON  0
           ALF  , ADD
           ALF  RESS
           CON  0
           ALF  , COU
           ALF  NT
           ORIG LINE+24
*
* The program finds the tape rewound, the registers cleared, and two words left of the loader.
TRANSFER   ST1  START(0:2)
           IOC  0(TAPE)
           JOV  *+1
           ENTA 0
           ENTX 0
           ENT2 0
           ENT3 0
           ENT5 0
           ENT6 0
           STZ  LOADER
           CMPA LOADER
           ENT1 LOADER+1
           MOVE LOADER(63)
           MOVE LOADER(63)
           MOVE LOADER(63)
           MOVE LOADER(*-LOADER-189)
           ENT1 0
START      JSJ  *
           END  0
`;

/**
 * The machine with the bootstrap keyed in, `blocks` on tape 0, and the loader for address `origin` on tape 1.
 * If the user needs one of those units, as `busy` tells, the next free ones are taken.
 */
export function bootstrapped(
  settings: ModelSettings,
  origin: number,
  blocks: readonly (readonly number[])[],
  busy: readonly number[] = [],
): MixProgram {
  const [programTape = 0, systemTape = 1] = TAPE_UNITS.filter((unit) => !busy.includes(unit));
  const loader = builtIn('(tape loader)', SOURCE, settings, { LOADER: origin, TAPE: programTape, SYSTEM: systemTape });
  const record = (from: number): number[] =>
    Array.from({ length: STORAGE_BLOCK }, (_, i) => loader.cells.get(from + i) ?? 0);
  const system = [2, origin + STORAGE_BLOCK, origin + 2 * STORAGE_BLOCK].map(record);
  return {
    ...loader,
    loader,
    cells: new Map([...loader.cells].filter(([address]) => address < 2)),
    tapes: new Map([
      [programTape, blocks],
      [systemTape, system],
    ]),
  };
}
