// The numbers of the special registers, and the fields of the arithmetic status register rA.

export const rB = 0;
export const rD = 1;
export const rE = 2;
export const rH = 3;
export const rJ = 4;
export const rM = 5;
export const rR = 6;
export const rBB = 7;
export const rC = 8;
export const rN = 9;
export const rO = 10;
export const rS = 11;
export const rI = 12;
export const rT = 13;
export const rTT = 14;
export const rK = 15;
export const rQ = 16;
export const rU = 17;
export const rV = 18;
export const rG = 19;
export const rL = 20;
export const rA = 21;
export const rF = 22;
export const rP = 23;
export const rW = 24;
export const rX = 25;
export const rY = 26;
export const rZ = 27;
export const rWW = 28;
export const rXX = 29;
export const rYY = 30;
export const rZZ = 31;

/** The event bits of rA. The bit that enables a trip is `ENABLE_SHIFT` places higher. */
export const DIVIDE_CHECK = 0x80;
export const INTEGER_OVERFLOW = 0x40;
export const FIX_OVERFLOW = 0x20;
export const INVALID = 0x10;
export const FLOAT_OVERFLOW = 0x08;
export const UNDERFLOW = 0x04;
export const ZERO_DIVIDE = 0x02;
export const INEXACT = 0x01;
export const ENABLE_SHIFT = 8;

/** The rounding modes, as in the two bits of rA from `ROUNDING_SHIFT` up. */
export const ROUND_NEAR = 0;
export const ROUND_OFF = 1;
export const ROUND_UP = 2;
export const ROUND_DOWN = 3;
export const ROUNDING_SHIFT = 16;

/** rA is below this. */
export const STATUS_LIMIT = 1 << 18;
