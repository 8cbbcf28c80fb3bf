// The instructions of the PDP-8/E and PAL8's names for them, as in DEC's Small Computer Handbook. Numbers are octal.

export const AND = 0;
export const TAD = 1;
export const ISZ = 2;
export const DCA = 3;
export const JMS = 4;
export const JMP = 5;
export const IOT = 6;
export const OPR = 7;

export const WORD = 0o7777;
export const SIGN = 0o4000;
/** The parts of an address, and of a memory-reference instruction. */
export const PAGE = 0o7600;
export const OFFSET = 0o177;
export const INDIRECT = 0o400;
export const CURRENT_PAGE = 0o200;
/** The bits that tell the three groups of operate instructions apart. */
export const GROUP_2 = 0o400;
export const GROUP_3 = 0o1;

/** In memory cycles, as Peterson counts them. */
export function cyclesOf(word: number): number {
  const code = word >> 9;
  return (code < JMP ? 2 : 1) + (code <= JMP && word & INDIRECT ? 1 : 0);
}

/** The address in the memory-reference instruction `word`, which stands at `at`. */
export const directAddress = (word: number, at: number): number =>
  (word & CURRENT_PAGE ? at & PAGE : 0) | (word & OFFSET);

/**
 * Mnemonic, word, meaning and, where that will not serve, a phrase for the narrator (see core/narration.ts), in which Y is
 * the cell. The operate instructions of a group are in the order in which they act.
 */
const ROWS = [
  ['AND', 0o0000, 'keep the bits of AC that are 1 in the cell too', 'AC ← AC and Y'],
  ['TAD', 0o1000, "add the cell to AC, in two's complement; a carry complements L", 'AC ← AC + Y'],
  ['ISZ', 0o2000, 'add 1 to the cell, and skip if it is then zero', 'Y ← Y + 1; skip if that is zero'],
  ['DCA', 0o3000, 'store AC in the cell, and clear AC', 'Y ← AC; AC ← 0'],
  ['JMS', 0o4000, 'store the return address in the cell, and jump to the cell after it'],
  ['JMP', 0o5000, 'jump to the cell'],
  ['SKON', 0o6000, 'skip if interrupts are on, and turn them off', 'skip if interrupts are on; turn them off'],
  ['ION', 0o6001, 'turn interrupts on, after one more instruction'],
  ['IOF', 0o6002, 'turn interrupts off'],
  ['SRQ', 0o6003, 'skip if a device asks for an interrupt', 'skip if {a|no} device asks for an interrupt'],
  ['GTF', 0o6004, 'load AC with the flags: L (4000), a request for an interrupt (1000), interrupts on (200)'],
  ['RTF', 0o6005, 'load L from the top bit of AC, and do as ION does'],
  ['CAF', 0o6007, 'clear AC, L and the flags of the devices, and turn interrupts off'],
  ['KCF', 0o6030, "clear the keyboard's flag"],
  ['KSF', 0o6031, 'skip if a key has been struck', 'skip if {a|no} key has been struck'],
  ['KCC', 0o6032, "clear AC and the keyboard's flag"],
  ['KRS', 0o6034, 'set the bits of AC that are 1 in the key'],
  ['KIE', 0o6035, 'let the teletype interrupt if the last bit of AC is 1, else not'],
  ['KRB', 0o6036, "load the key into AC, and clear the keyboard's flag", "take the key AC' from the keyboard into &AC"],
  ['TFL', 0o6040, "set the printer's flag"],
  [
    'TSF',
    0o6041,
    'skip if the printer has finished a character',
    'skip if the printer {is ready|is not ready} for a character',
  ],
  ['TCF', 0o6042, "clear the printer's flag"],
  ['TPC', 0o6044, 'print the character in AC', 'send AC to the printer'],
  [
    'TSK',
    0o6045,
    'skip if the teletype asks for an interrupt',
    'skip if the teletype {asks|does not ask} for an interrupt',
  ],
  ['TLS', 0o6046, "clear the printer's flag, and print the character in AC", 'send AC to the printer'],
  ['NOP', 0o7000, 'do nothing'],
  ['CLA', 0o7200, 'clear AC', 'AC ← 0'],
  ['CLL', 0o7100, 'clear L', 'L ← 0'],
  ['CMA', 0o7040, 'complement AC', 'AC ← not AC'],
  ['CML', 0o7020, 'complement L', 'L ← not L'],
  ['IAC', 0o7001, 'add 1 to AC; a carry complements L', 'AC ← AC + 1'],
  ['RTR', 0o7012, 'rotate L and AC two places right'],
  ['RTL', 0o7006, 'rotate L and AC two places left'],
  ['RAR', 0o7010, 'rotate L and AC one place right'],
  ['RAL', 0o7004, 'rotate L and AC one place left'],
  ['BSW', 0o7002, 'swap the halves of AC'],
  ['SPA', 0o7510, 'skip if AC is zero or positive', 'skip if AC ≥ 0'],
  ['SNA', 0o7450, 'skip if AC is not zero'],
  ['SZL', 0o7430, 'skip if L is 0'],
  ['SKP', 0o7410, 'skip'],
  ['SMA', 0o7500, 'skip if AC is negative'],
  ['SZA', 0o7440, 'skip if AC is zero'],
  ['SNL', 0o7420, 'skip if L is 1'],
  ['OSR', 0o7404, 'set the bits of AC that are 1 in the switch register', 'AC ← AC or SR'],
  ['HLT', 0o7402, 'halt'],
  ['MQA', 0o7501, 'set the bits of AC that are 1 in MQ', 'AC ← AC or MQ'],
  ['MQL', 0o7421, 'load MQ from AC, and clear AC', 'MQ ← AC; AC ← 0'],
  ['CIA', 0o7041, 'negate AC: CMA IAC', 'AC ← −AC'],
  ['STA', 0o7240, 'set AC to -1: CLA CMA', 'AC ← all ones'],
  ['STL', 0o7120, 'set L to 1: CLL CML', 'L ← 1'],
  ['GLK', 0o7204, 'load AC from L: CLA RAL', 'AC ← L'],
  ['LAS', 0o7604, 'load AC from the switch register: CLA OSR', 'AC ← SR'],
  ['SWP', 0o7521, 'swap AC and MQ: MQA MQL', 'swap AC and MQ'],
  ['ACL', 0o7701, 'load AC from MQ: CLA MQA', 'AC ← MQ'],
  ['CAM', 0o7621, 'clear AC and MQ: CLA MQL', 'AC ← 0; MQ ← 0'],
] as const;

export type Mnemonic = (typeof ROWS)[number][0];

export const INSTRUCTIONS = ROWS.map(([mnemonic, word, meaning, phrase]) => ({ mnemonic, word, meaning, phrase }));

export const WORDS = Object.fromEntries(ROWS.map(([mnemonic, word]) => [mnemonic, word])) as Record<Mnemonic, number>;

const namesIn = (list: string): [string, number][] =>
  [...list.matchAll(/(\w+)=(\d+)/g)].map(([, name, word]) => [name, Number.parseInt(word, 8)]);

/** After one of these, the rest of a statement is an address. The last six are for DEC's floating-point package. */
export const MEMORY_REFERENCES: ReadonlyMap<string, number> = new Map([
  ...ROWS.slice(0, IOT).map(([mnemonic, word]): [string, number] => [mnemonic, word]),
  ...namesIn('I=400 Z=0 FADD=1000 FSUB=2000 FMPY=3000 FDIV=4000 FGET=5000 FPUT=6000'),
]);

/** All names that need no definition. Most beyond the table are for options and devices that this machine lacks. */
export const PERMANENT: ReadonlyMap<string, number> = new Map([
  ...Object.entries(WORDS),
  ...MEMORY_REFERENCES,
  ...namesIn(`IOT=6000 OPR=7000 SGT=6006 FEXT=0 SQUARE=1 SQROOT=2 FNOR=7000
    CDF=6201 CIF=6202 CDI=6203 RDF=6214 RIF=6224 RIB=6234 RMF=6244
    RPE=6010 RSF=6011 RRB=6012 RFC=6014 RCC=6016 PCE=6020 PSF=6021 PCF=6022 PPC=6024 PLS=6026
    DPI=6100 SMP=6101 SNP=6101 EPI=6103 CMP=6104 CNP=6104 CEP=6106 SPO=6107
    TTINCR=6401 TTI=6402 TTO=6404 TTCL=6411 TTSL=6412 TTRL=6414 TTSKP=6421 TTXOF=6422 TTXON=6424
    DCMA=6601 DMAR=6603 DMAW=6605 DCEA=6611 DCIM=6611 DSAC=6612 DEAL=6615 DIML=6615 DEAC=6616 DIMA=6616
    DFSE=6621 DFSC=6622 DISK=6623 DMAC=6626 DCXA=6641 DXAL=6643 DXAC=6645 DMMT=6646
    KCLR=6700 KSDR=6701 KSEN=6702 KSBF=6703 KLSA=6704 KSAF=6705 KGOA=6706 KRSB=6707
    DTRA=6761 DTCA=6762 DTXA=6764 DTLA=6766 DTSF=6771 DTRB=6772 DTLB=6774`),
]);

/** Each with its operands and its meaning. */
export const DIRECTIVES = {
  DECIMAL: ['', 'read numbers as decimal'],
  OCTAL: ['', 'read numbers as octal, as at the start'],
  PAGE: ['[NUMBER]', 'go on at the start of that page, or of the next'],
  FIELD: ['NUMBER', 'go on at address 200 of that field of memory'],
  RELOC: ['[ADDRESS]', 'assemble as if at that address, but store here; without one, stop that'],
  ZBLOCK: ['COUNT', 'store so many zeros'],
  TEXT: ['/TEXT/', 'store two characters of six bits in each word, and a zero character after them'],
  DEVICE: ['NAME', "store a device's name of OS/8, in two words"],
  FILENAME: ['NAME.EX', "store a file's name of OS/8, in four words"],
  IFDEF: ['NAME <...>', 'assemble what is in the brackets if the name has been defined'],
  IFNDEF: ['NAME <...>', 'assemble what is in the brackets if the name has not been defined'],
  IFZERO: ['VALUE <...>', 'assemble what is in the brackets if the value is zero'],
  IFNZRO: ['VALUE <...>', 'assemble what is in the brackets if the value is not zero'],
  FIXMRI: ['NAME=VALUE', 'define an instruction that takes an address'],
  EXPUNGE: ['', "forget the instructions' names"],
  NOPUNCH: ['', 'leave what follows out of the program'],
  ENPUNCH: ['', 'end NOPUNCH'],
  FIXTAB: ['', 'nothing here: it kept the names so far out of the listing'],
  PAUSE: ['', 'nothing here: it waited for the next tape of source'],
  XLIST: ['[VALUE]', 'nothing here: it turned the listing off and on'],
  EJECT: ['[HEADING]', 'nothing here: it began a page of the listing'],
  TITLE: ['HEADING', 'nothing here: it headed the listing'],
} as const;

export type Directive = keyof typeof DIRECTIVES;
