// The central processor's instructions, as in the 6000 Series Reference Manual. One has the fields fm, i, j and k in
// a parcel of 15 bits, or fm, i, j and the address K in two parcels. Its form in COMPASS also tells which registers it uses.

export const PARCEL_BITS = 15;
export const WORD_BITS = 60;
export const ADDRESS_BITS = 18;
export const ADDRESS = 0o777777;
/** The field length: the words that a program may use. */
export const MEMORY_SIZE = 0o400000;
export const PASS = 0o46000;

export type Unit = 'branch' | 'boolean' | 'shift' | 'add' | 'long add' | 'multiply' | 'divide' | 'increment';

export interface Operation {
  /** fm. */
  readonly code: number;
  /** Set where the field i is part of the code. */
  readonly variant?: number;
  /** An `i` at its end stands for a register's number. */
  readonly mnemonic: string;
  readonly form: string;
  readonly unit?: Unit;
  /** In minor cycles of 100 ns. */
  readonly cycles: number;
  readonly meaning: string;
  /** For the narrator (see core/narration.ts), where the form and the meaning will not serve. */
  readonly phrase?: string;
}

type Row = readonly [code: number, mnemonic: string, form: string, cycles: number, meaning: string, phrase?: string];

const inUnit = (unit: Unit | undefined, rows: readonly Row[]): Operation[] =>
  rows.map(([code, mnemonic, form, cycles, meaning, phrase]) => ({
    code,
    mnemonic,
    form,
    unit,
    cycles,
    meaning,
    phrase,
  }));

const TESTS_OF_X = [
  ['ZR', 'is +0 or -0'],
  ['NZ', 'is not zero'],
  ['PL', 'has the sign plus'],
  ['NG', 'has the sign minus'],
  ['IR', 'is in range: not infinite'],
  ['OR', 'is out of range: infinite'],
  ['DF', 'is definite'],
  ['ID', 'is indefinite'],
];

/** By the low digit of the code. */
export const SUMS = ['Aj+K', 'Bj+K', 'Xj+K', 'Xj+Bk', 'Aj+Bk', 'Aj-Bk', 'Bj+Bk', 'Bj-Bk'];

const increments = (first: number, mnemonic: string, meaning: string): Row[] =>
  SUMS.map((form, digit) => [first + digit, mnemonic, form, 3, meaning]);

export const [PS, RJ, JP, TEST_X, EQ, NE, GE, LT] = [0, 1, 2, 3, 4, 5, 6, 7];
export const [LX, AX, LX_B, AX_B, NX, ZX, UX, PX] = [0o20, 0o21, 0o22, 0o23, 0o24, 0o25, 0o26, 0o27];
export const [FX_SUM, DX_SUM, RX_SUM, IX_SUM] = [0o30, 0o32, 0o34, 0o36];
export const [FX_PRODUCT, RX_PRODUCT, DX_PRODUCT, MX] = [0o40, 0o41, 0o42, 0o43];
export const [FX_QUOTIENT, RX_QUOTIENT, NO, CX] = [0o44, 0o45, 0o46, 0o47];
export const [SA, SB, SX] = [0o50, 0o60, 0o70];

export const OPERATIONS: readonly Operation[] = [
  ...inUnit('branch', [
    [PS, 'PS', '', 0, 'Stop the program'],
    [JP, 'JP', 'Bi+K', 14, 'Jump to the word Bi + K'],
    [EQ, 'EQ', 'Bi,Bj,K', 8, 'Jump to K if Bi = Bj; EQ K always jumps'],
    [NE, 'NE', 'Bi,Bj,K', 8, 'Jump to K if Bi ≠ Bj'],
    [GE, 'GE', 'Bi,Bj,K', 8, 'Jump to K if Bi ≥ Bj'],
    [LT, 'LT', 'Bi,Bj,K', 8, 'Jump to K if Bi < Bj'],
  ]),
  {
    ...inUnit('branch', [[RJ, 'RJ', 'K', 14, 'Store a jump to the next word in the word K, and go on at K + 1']])[0],
    variant: 0,
  },
  ...inUnit(
    'branch',
    TESTS_OF_X.map(([mnemonic, test]) => [TEST_X, mnemonic, 'Xj,K', 9, `Jump to K if Xj ${test}`]),
  ).map((operation, variant) => ({ ...operation, variant })),
  ...inUnit('boolean', [
    [0o10, 'BXi', 'Xj', 3, 'Copy Xj to Xi'],
    [0o11, 'BXi', 'Xj*Xk', 3, 'Set Xi to Xj and Xk, bit by bit'],
    [0o12, 'BXi', 'Xj+Xk', 3, 'Set Xi to Xj or Xk, bit by bit'],
    [0o13, 'BXi', 'Xj-Xk', 3, 'Set Xi to the exclusive or of Xj and Xk'],
    [0o14, 'BXi', '-Xk', 3, 'Set Xi to the complement of Xk, which is its negative'],
    [0o15, 'BXi', '-Xk*Xj', 3, 'Set Xi to Xj and the complement of Xk'],
    [0o16, 'BXi', '-Xk+Xj', 3, 'Set Xi to Xj or the complement of Xk'],
    [0o17, 'BXi', '-Xk-Xj', 3, 'Set Xi to the exclusive or of Xj and the complement of Xk'],
  ]),
  ...inUnit('shift', [
    [LX, 'LXi', 'jk', 3, 'Rotate Xi left by jk places', 'Xi ← Xi rotated left by jk'],
    [AX, 'AXi', 'jk', 3, 'Shift Xi right by jk places, copying its sign', 'Xi ← Xi shifted right by jk'],
    [
      LX_B,
      'LXi',
      'Bj,Xk',
      3,
      'Set Xi to Xk rotated left by Bj places, or shifted right if Bj is negative',
      'Xi ← Xk rotated left by Bj',
    ],
    [
      AX_B,
      'AXi',
      'Bj,Xk',
      3,
      'Set Xi to Xk shifted right by Bj places, or rotated left if Bj is negative',
      'Xi ← Xk shifted right by Bj',
    ],
    [NX, 'NXi', 'Bj,Xk', 4, 'Set Xi to Xk normalized, and Bj to the places that it was shifted', 'Xi ← Xk normalized'],
    [
      ZX,
      'ZXi',
      'Bj,Xk',
      4,
      'As NXi, with a 1 bit put after the coefficient first',
      'Xi ← Xk rounded up, then normalized',
    ],
    [
      UX,
      'UXi',
      'Bj,Xk',
      3,
      'Unpack Xk: its coefficient goes to Xi, and its exponent to Bj',
      'Xi ← the coefficient of Xk; Bj ← its exponent',
    ],
    [
      PX,
      'PXi',
      'Bj,Xk',
      3,
      'Pack the coefficient Xk and the exponent Bj into Xi',
      'Xi ← the coefficient Xk packed with the exponent Bj',
    ],
    [MX, 'MXi', 'jk', 3, 'Set the leftmost jk bits of Xi, and clear the others', 'Xi ← a mask of jk bits'],
  ]),
  ...inUnit('add', [
    [FX_SUM, 'FXi', 'Xj+Xk', 4, 'Set Xi to the floating sum, which is not normalized'],
    [FX_SUM + 1, 'FXi', 'Xj-Xk', 4, 'Set Xi to the floating difference, which is not normalized'],
    [DX_SUM, 'DXi', 'Xj+Xk', 4, 'Set Xi to the lower half of the floating sum'],
    [DX_SUM + 1, 'DXi', 'Xj-Xk', 4, 'Set Xi to the lower half of the floating difference'],
    [RX_SUM, 'RXi', 'Xj+Xk', 4, 'Set Xi to the rounded floating sum'],
    [RX_SUM + 1, 'RXi', 'Xj-Xk', 4, 'Set Xi to the rounded floating difference'],
  ]),
  ...inUnit('long add', [
    [IX_SUM, 'IXi', 'Xj+Xk', 3, 'Set Xi to the sum of two integers of 60 bits'],
    [IX_SUM + 1, 'IXi', 'Xj-Xk', 3, 'Set Xi to the difference of two integers of 60 bits'],
  ]),
  ...inUnit('multiply', [
    [FX_PRODUCT, 'FXi', 'Xj*Xk', 10, 'Set Xi to the floating product'],
    [RX_PRODUCT, 'RXi', 'Xj*Xk', 10, 'Set Xi to the rounded floating product'],
    [DX_PRODUCT, 'DXi', 'Xj*Xk', 10, 'Set Xi to the lower half of the floating product'],
    [DX_PRODUCT, 'IXi', 'Xj*Xk', 10, 'Set Xi to the low 48 bits of the product of two integers; the same as DXi'],
  ]),
  ...inUnit('divide', [
    [FX_QUOTIENT, 'FXi', 'Xj/Xk', 29, 'Set Xi to the floating quotient; Xk should be normalized'],
    [RX_QUOTIENT, 'RXi', 'Xj/Xk', 29, 'Set Xi to the rounded floating quotient; Xk should be normalized'],
    [CX, 'CXi', 'Xk', 8, 'Set Xi to the number of 1 bits in Xk', 'Xi ← the number of 1 bits in Xk'],
  ]),
  ...inUnit(undefined, [[NO, 'NO', '', 1, 'Do nothing']]),
  ...inUnit('increment', [
    ...increments(SA, 'SAi', 'Set Ai. Then A1 to A5 load Xi from that address, and A6 and A7 store Xi there'),
    ...increments(SB, 'SBi', 'Set Bi to a sum of 18 bits; B0 stays zero'),
    ...increments(SX, 'SXi', 'Set Xi to a sum of 18 bits, with its sign extended'),
  ]),
].sort((a, b) => a.code - b.code);

/** Other names for jumps: the code, and whether the two B registers change places. */
export const JUMP_SYNONYMS: Readonly<Record<string, readonly [code: number, swaps: boolean, meaning: string]>> = {
  LE: [GE, true, 'Jump to K if Bi ≤ Bj; it is GE with the registers exchanged'],
  GT: [LT, true, 'Jump to K if Bi > Bj; it is LT with the registers exchanged'],
};

/** The tests of an X register that can also compare a B register with B0. */
export const TESTS_OF_B: Readonly<Record<string, number>> = { ZR: EQ, NZ: NE, PL: GE, NG: LT };

/** A load takes this much longer than its increment. */
export const MEMORY_CYCLES = 5;

const BY_FMI = Array.from({ length: 512 }, (_, fmi) =>
  OPERATIONS.find(({ code, variant = fmi & 7 }) => code === fmi >> 3 && variant === (fmi & 7)),
);

/** That of an instruction's first parcel. */
export const operationOf = (parcel: number): Operation | undefined => BY_FMI[parcel >> 6];

export const isLong = (code: number): boolean => code <= LT || (code >= SA && (code & 7) < 3);

/** What an instruction does with memory as it sets an A register. */
export function transferOf(parcel: number): 'load' | 'store' | undefined {
  const i = (parcel >> 6) & 7;
  if (parcel >> 12 !== SA >> 3 || i === 0) return undefined;
  return i < 6 ? 'load' : 'store';
}

/** By the first nine bits. */
export const CYCLES: Uint8Array = Uint8Array.from(BY_FMI, (operation, fmi) => {
  return (operation?.cycles ?? 0) + (transferOf(fmi << 6) === 'load' ? MEMORY_CYCLES : 0);
});

/** The registers by number. */
export const REGISTERS: readonly string[] = [...'XAB'].flatMap((kind) => [...'01234567'].map((digit) => kind + digit));
export const B0 = REGISTERS.indexOf('B0');

/** By their numbers, without B0. The X register of a store is among those read, and that of a load is written last. */
export interface Usage {
  readonly reads: readonly number[];
  readonly writes: readonly number[];
}

const usages: (Usage | undefined)[] = new Array(2 ** PARCEL_BITS).fill(undefined);

export function usageOf(parcel: number): Usage {
  const known = usages[parcel];
  if (known) return known;
  const { code = NO, mnemonic = '', form = '' } = operationOf(parcel) ?? {};
  const named = (text: string): number[] =>
    [...text.matchAll(/([XAB])([ijk])/g)]
      .map(([, kind, field]) => 8 * 'XAB'.indexOf(kind) + ((parcel >> (3 * 'kji'.indexOf(field))) & 7))
      .filter((register) => register !== B0);
  const [transfer, setsB] = [transferOf(parcel), code >= NX && code <= UX];
  const readsXi = code === LX || code === AX || transfer === 'store';
  const usage = {
    reads: named((setsB ? 'Xk' : form) + (readsXi ? 'Xi' : '')),
    writes: named(mnemonic + (setsB ? 'Bj' : '') + (transfer === 'load' ? 'Xi' : '')),
  };
  usages[parcel] = usage;
  return usage;
}
