// The two MIXAL programs in a self-loading deck (TAOCP exercise 1.3.1-26). Decks that are already punched hold the
// loader's words, and are recognised by them: its instructions must never change.

import type { ModelSettings } from '../model.ts';
import type { MixProgram } from '../program.ts';
import { builtIn } from './built-in.ts';

/** The loader and its buffer have the cells below this one. */
export const LOADER_CELLS = 63;

const LOADER = `* The card loader. GO reads its first card into cells 0-15 and jumps to cell 0.
* It is punched as characters, so every byte of it is a character code, and no address needs
* two bytes: that is why it works at any byte size, and why rA does all the arithmetic.
*
* A card of words: column 6 has their number, columns 7-10 the first address, and then
* come ten digits for each word. A minus is an overpunch on the last digit: codes 10-19.
* The card with the number 0 has the start address.
READER     EQU  16
CARD       EQU  47             cells 47-62
LEFT       EQU  CARD           columns 1-5 are not needed: words still to store
DIGIT0     EQU  30
TEMP       IN   16(READER)     read the rest of the loader; later a variable
           IN   32(READER)
NEXTCARD   IN   CARD(READER)
           JBUS *(READER)
           LDA  CARD+1(1:1)    column 6
           DECA DIGIT0
           STA  LEFT
           STZ  CARD+1(1:1)
           ENTA 0
           LDX  CARD+1         columns 7-10
           NUM
           STA  TEMP
           LD1  TEMP           rI1 is where the next word goes
           LDA  LEFT
           JAZ  TRANSFER
           ENTA 2
NEXTWORD   STA  TEMP
           LD3  TEMP           its digits are in CARD+rI3 and the cell after
           LDA  CARD+1,3(5:5)
           DECA DIGIT0         negative just when overpunched
           STA  CARD,3(0:0)
           LDA  CARD,3
           LDX  CARD+1,3
           NUM                 keeps the sign of rA
           STA  TEMP
           MOVE TEMP(1)        store it, and step rI1
           LDA  LEFT
           DECA 1
           JAZ  NEXTCARD
           STA  LEFT
           ENTA 2,3
           JMP  NEXTWORD
TRANSFER   ST1  START(0:2)
           STZ  TEMP           the program finds zero in the registers
           LDX  TEMP
           LD1  TEMP
           LD3  TEMP
START      JSJ  *
           END  0
`;

/** The cells that `mover` and the words waiting for it take up. */
export const MOVER_CELLS = 71;

const MOVER = `* The loader cannot fill its own cells, so their words wait in free memory until it has finished.
WAITING    EQU  0
START      EQU  0
           ORIG WAITING-1
ZERO       CON  0
           ORIG WAITING+${LOADER_CELLS}
MOVER      ENT1 0
           MOVE WAITING(${LOADER_CELLS})
           ENT1 WAITING        wipe out all but the last two of these words
           MOVE ZERO(${LOADER_CELLS})
           MOVE ZERO(5)
           ENT1 0
           JSJ  START
           END  MOVER
`;

export function cardLoader(settings: ModelSettings): MixProgram {
  return builtIn('(card loader)', LOADER, settings);
}

/** Moves the words that wait from cell `waiting` on down to cell 0, and goes to `start`. */
export function mover(settings: ModelSettings, waiting: number, start: number): MixProgram {
  return builtIn('(mover)', MOVER, settings, { WAITING: waiting, START: start });
}
