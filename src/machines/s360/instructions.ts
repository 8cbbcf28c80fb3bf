// The instructions of the System/370 and of ASSIST. A row has the leading hexadecimal digits of the instruction (two,
// or more where the first byte does not tell), its format, its traits and its meaning. The traits are letters:
//   c sets the condition code    p is privileged         f has floating-point registers
//   e needs an even R1           E needs both even       a uses its address as a number, and touches no storage there
//   2, 4, 8: the size of its storage operand, which the System/360 wants on a boundary of that size
// Last may come a phrase for the narrator (see core/narration.ts), in which %1, %2 and %3 are the operands as written.
import { FORMATS, type Format, fieldIn } from './formats.ts';

type Row = readonly [code: number, format: keyof typeof FORMATS, traits: string, meaning: string, phrase?: string];

const TABLE = {
  L: [0x58, 'RX', '4', 'Load: R1 gets the fullword', '%1 ← %2'],
  LR: [0x18, 'RR', '', 'Load: R1 gets R2', '%1 ← %2'],
  LH: [0x48, 'RX', '2', 'Load halfword: R1 gets the halfword, with its sign extended', '%1 ← %2'],
  LA: [0x41, 'RX', 'a', 'Load address: R1 gets the 24-bit address itself', '%1 ← %2'],
  LTR: [0x12, 'RR', 'c', 'Load and test: R1 gets R2', '%1 ← %2'],
  LCR: [0x13, 'RR', 'c', 'Load complement: R1 gets minus R2', '%1 ← −%2'],
  LPR: [0x10, 'RR', 'c', 'Load positive: R1 gets the absolute value of R2', '%1 ← the absolute value of %2'],
  LNR: [
    0x11,
    'RR',
    'c',
    'Load negative: R1 gets minus the absolute value of R2',
    '%1 ← minus the absolute value of %2',
  ],
  LM: [
    0x98,
    'RS',
    '4',
    'Load multiple: registers R1 to R3 get successive fullwords; 0 follows 15',
    'load &RANGE from &%3 on',
  ],
  IC: [0x43, 'RX', '', 'Insert character: the last byte of R1 gets the byte', '%1 ← %2'],
  ICM: [
    0xbf,
    'RSmask',
    'c',
    'Insert characters under mask: the bytes of R1 that M3 selects get successive bytes',
    'insert bytes from &%3 on into %1, under the mask %2',
  ],
  ST: [0x50, 'RX', '4', 'Store: the fullword gets R1', '%2 ← %1'],
  STH: [0x40, 'RX', '2', 'Store halfword: the halfword gets the right half of R1', '%2 ← %1'],
  STC: [0x42, 'RX', '', 'Store character: the byte gets the last byte of R1', '%2 ← %1'],
  STM: [
    0x90,
    'RS',
    '4',
    'Store multiple: successive fullwords get registers R1 to R3; 0 follows 15',
    'store &RANGE from &%3 on',
  ],
  STCM: [
    0xbe,
    'RSmask',
    '',
    'Store characters under mask: successive bytes get the bytes of R1 that M3 selects',
    'store bytes of %1 from &%3 on, under the mask %2',
  ],

  A: [0x5a, 'RX', 'c4', 'Add the fullword to R1', '%1 ← %1 + %2'],
  AR: [0x1a, 'RR', 'c', 'Add R2 to R1', '%1 ← %1 + %2'],
  AH: [0x4a, 'RX', 'c2', 'Add the halfword to R1', '%1 ← %1 + %2'],
  AL: [
    0x5e,
    'RX',
    'c4',
    'Add logical: add the fullword to R1, without signs; CC 2 or 3 tells of a carry',
    '%1 ← %1 + %2',
  ],
  ALR: [0x1e, 'RR', 'c', 'Add logical: add R2 to R1, without signs; CC 2 or 3 tells of a carry', '%1 ← %1 + %2'],
  S: [0x5b, 'RX', 'c4', 'Subtract the fullword from R1', '%1 ← %1 − %2'],
  SR: [0x1b, 'RR', 'c', 'Subtract R2 from R1', '%1 ← %1 − %2'],
  SH: [0x4b, 'RX', 'c2', 'Subtract the halfword from R1', '%1 ← %1 − %2'],
  SL: [
    0x5f,
    'RX',
    'c4',
    'Subtract logical: subtract the fullword from R1, without signs; CC 1 tells of a borrow',
    '%1 ← %1 − %2',
  ],
  SLR: [
    0x1f,
    'RR',
    'c',
    'Subtract logical: subtract R2 from R1, without signs; CC 1 tells of a borrow',
    '%1 ← %1 − %2',
  ],
  M: [0x5c, 'RX', 'e4', 'Multiply: the pair R1, R1+1 gets R1+1 times the fullword', 'PAIR ← ODD × %2'],
  MR: [0x1c, 'RR', 'e', 'Multiply: the pair R1, R1+1 gets R1+1 times R2', 'PAIR ← ODD × %2'],
  MH: [0x4c, 'RX', '2', 'Multiply R1 by the halfword, and keep the low 32 bits', '%1 ← %1 × %2'],
  D: [
    0x5d,
    'RX',
    'e4',
    'Divide the pair R1, R1+1 by the fullword: R1 gets the remainder, R1+1 the quotient',
    'ODD ← PAIR / %2; %1 ← the remainder',
  ],
  DR: [
    0x1d,
    'RR',
    'e',
    'Divide the pair R1, R1+1 by R2: R1 gets the remainder, R1+1 the quotient',
    'ODD ← PAIR / %2; %1 ← the remainder',
  ],
  C: [0x59, 'RX', 'c4', 'Compare R1 with the fullword', 'compare %1 with %2'],
  CR: [0x19, 'RR', 'c', 'Compare R1 with R2', 'compare %1 with %2'],
  CH: [0x49, 'RX', 'c2', 'Compare R1 with the halfword', 'compare %1 with %2'],
  CL: [0x55, 'RX', 'c4', 'Compare logical: R1 with the fullword, without signs', 'compare %1 with %2'],
  CLR: [0x15, 'RR', 'c', 'Compare logical: R1 with R2, without signs', 'compare %1 with %2'],
  CLI: [0x95, 'SI', 'c', 'Compare logical immediate: the byte with I2', 'compare %1 with %2'],
  CLM: [
    0xbd,
    'RSmask',
    'c',
    'Compare logical under mask: the bytes of R1 that M3 selects with successive bytes',
    'compare bytes of %1, under the mask %2, to those from &%3 on',
  ],
  CS: [
    0xba,
    'RS',
    'c4',
    'Compare and swap: if the fullword equals R1 it gets R3; otherwise R1 gets it',
    'test whether %3 equals %1, and store %2 there if so',
  ],
  CDS: [
    0xbb,
    'RS',
    'cE8',
    'Compare double and swap: CS with two pairs of registers and a doubleword',
    'test whether %3 equals %1, and store %2 there if so',
  ],

  N: [0x54, 'RX', 'c4', 'AND the fullword into R1', '%1 ← %1 and %2'],
  NR: [0x14, 'RR', 'c', 'AND R2 into R1', '%1 ← %1 and %2'],
  NI: [0x94, 'SI', 'c', 'AND I2 into the byte', '%1 ← %1 and %2'],
  NC: [0xd4, 'SS', 'c', 'AND the second field into the first', '%1 ← %1 and %2'],
  O: [0x56, 'RX', 'c4', 'OR the fullword into R1', '%1 ← %1 or %2'],
  OR: [0x16, 'RR', 'c', 'OR R2 into R1', '%1 ← %1 or %2'],
  OI: [0x96, 'SI', 'c', 'OR I2 into the byte', '%1 ← %1 or %2'],
  OC: [0xd6, 'SS', 'c', 'OR the second field into the first', '%1 ← %1 or %2'],
  X: [0x57, 'RX', 'c4', 'Exclusive-OR the fullword into R1', '%1 ← %1 xor %2'],
  XR: [0x17, 'RR', 'c', 'Exclusive-OR R2 into R1', '%1 ← %1 xor %2'],
  XI: [0x97, 'SI', 'c', 'Exclusive-OR I2 into the byte', '%1 ← %1 xor %2'],
  XC: [0xd7, 'SS', 'c', 'Exclusive-OR the second field into the first', '%1 ← %1 xor %2'],
  TM: [
    0x91,
    'SI',
    'c',
    'Test under mask: CC is 0 if the bits that I2 selects are zeros, 3 if ones, 1 if mixed',
    'test the bits %2 in %1',
  ],
  TS: [0x93, 'S', 'c', 'Test and set: CC gets the first bit of the byte, which then becomes all ones'],
  SLL: [0x89, 'RSshift', 'a', 'Shift R1 left', '%1 ← %1 shifted left by %2'],
  SRL: [0x88, 'RSshift', 'a', 'Shift R1 right, bringing in zeros', '%1 ← %1 shifted right by %2'],
  SLA: [0x8b, 'RSshift', 'ac', 'Shift R1 left, keeping its sign', '%1 ← %1 shifted left by %2'],
  SRA: [0x8a, 'RSshift', 'ac', 'Shift R1 right, bringing in copies of its sign', '%1 ← %1 shifted right by %2'],
  SLDL: [0x8d, 'RSshift', 'ae', 'Shift the pair R1, R1+1 left', 'PAIR ← PAIR shifted left by %2'],
  SRDL: [0x8c, 'RSshift', 'ae', 'Shift the pair R1, R1+1 right, bringing in zeros', 'PAIR ← PAIR shifted right by %2'],
  SLDA: [0x8f, 'RSshift', 'ace', 'Shift the pair R1, R1+1 left, keeping its sign', 'PAIR ← PAIR shifted left by %2'],
  SRDA: [
    0x8e,
    'RSshift',
    'ace',
    'Shift the pair R1, R1+1 right, bringing in copies of its sign',
    'PAIR ← PAIR shifted right by %2',
  ],

  BC: [
    0x47,
    'RXmask',
    'a',
    'Branch on condition: if M1 has the bit for CC, which is 8, 4, 2 or 1 for CC 0 to 3',
    'jump if the mask %1 {has|lacks} the bit for CC',
  ],
  BCR: [
    0x07,
    'RRmask',
    '',
    'Branch on condition to the address in R2, unless R2 is register 0',
    'jump if the mask %1 {has|lacks} the bit for CC',
  ],
  BAL: [0x45, 'RX', 'a', 'Branch and link: R1 gets the right half of the PSW, which holds the return address'],
  BALR: [0x05, 'RR', '', 'Branch and link to the address in R2; with register 0 it only links'],
  BAS: [0x4d, 'RX', 'a', 'Branch and save: R1 gets the return address alone'],
  BASR: [0x0d, 'RR', '', 'Branch and save to the address in R2; with register 0 it only saves'],
  BCT: [
    0x46,
    'RX',
    'a',
    'Branch on count: subtract 1 from R1, and branch unless that leaves 0',
    '%1 ← %1 − 1; jump if that is not zero',
  ],
  BCTR: [
    0x06,
    'RR',
    '',
    'Branch on count to the address in R2; with register 0 it only subtracts 1',
    '%1 ← %1 − 1; jump if that is not zero',
  ],
  BXH: [
    0x86,
    'RS',
    'a',
    'Add R3 to R1, and branch if the sum is above the odd register of the pair of R3',
    '%1 ← %1 + %2; jump if that is above LIMIT',
  ],
  BXLE: [
    0x87,
    'RS',
    'a',
    'Add R3 to R1, and branch unless the sum is above the odd register of the pair of R3',
    '%1 ← %1 + %2; jump unless that is above LIMIT',
  ],
  EX: [
    0x44,
    'RX',
    '',
    'Execute the instruction at the address, with the last byte of R1 ORed into its second byte',
    'run the instruction at &%2, modified by %1',
  ],
  SPM: [0x04, 'RRfirst', 'c', 'Set program mask: CC and the mask get bits 2 to 7 of R1'],
  SVC: [0x0a, 'RRbyte', '', 'Supervisor call: ask the operating system for service number I'],
  STCK: [0xb205, 'S', 'c', 'Store clock: the doubleword gets the time, at one microsecond for each instruction'],
  MC: [0xaf, 'SI', 'a', 'Monitor call: does nothing, since no class is monitored'],

  MVI: [0x92, 'SI', '', 'Move immediate: the byte gets I2', '%1 ← %2'],
  MVC: [0xd2, 'SS', '', 'Move characters: the first field gets the second, a byte at a time from the left', '%1 ← %2'],
  MVN: [
    0xd1,
    'SS',
    '',
    'Move numerics: the right half of each byte',
    '%1 ← %1 with the right half of each byte from %2',
  ],
  MVZ: [0xd3, 'SS', '', 'Move zones: the left half of each byte', '%1 ← %1 with the left half of each byte from %2'],
  MVCIN: [0xe8, 'SS', '', 'Move inverse: the first field gets, backwards, the bytes that end at the second address'],
  MVCL: [0x0e, 'RR', 'cE', 'Move long: each pair holds an address and a length, and R2+1 the padding byte'],
  CLC: [0xd5, 'SS', 'c', 'Compare logical characters: the first field with the second', 'compare %1 with %2'],
  CLCL: [0x0f, 'RR', 'cE', 'Compare logical long: each pair holds an address and a length, and R2+1 the padding byte'],
  TR: [
    0xdc,
    'SS',
    '',
    'Translate: each byte of the field is replaced by its entry in the table',
    '%1 ← %1 translated by the table at &%2',
  ],
  TRT: [
    0xdd,
    'SS',
    'c',
    'Translate and test: register 1 gets the address of the first byte whose entry is not 0',
    'scan %1 for a byte whose entry in the table at &%2 is not 0',
  ],

  PACK: [0xf2, 'SSdecimal', '', 'Pack: the first field gets the zoned second field, in packed form', '%1 ← %2 packed'],
  UNPK: [
    0xf3,
    'SSdecimal',
    '',
    'Unpack: the first field gets the packed second field, in zoned form',
    '%1 ← %2 unpacked',
  ],
  MVO: [
    0xf1,
    'SSdecimal',
    '',
    'Move with offset: the second field goes to the left of the sign of the first',
    '%1 ← %2 moved in beside the sign',
  ],
  CVB: [0x4f, 'RX', '8', 'Convert to binary: R1 gets the packed doubleword', '%1 ← %2'],
  CVD: [0x4e, 'RX', '8', 'Convert to decimal: the doubleword gets R1, in packed form', '%2 ← %1'],
  ZAP: [0xf8, 'SSdecimal', 'c', 'Zero and add packed: the first field gets the second', '%1 ← %2'],
  AP: [0xfa, 'SSdecimal', 'c', 'Add packed: the second field to the first', '%1 ← %1 + %2'],
  SP: [0xfb, 'SSdecimal', 'c', 'Subtract packed: the second field from the first', '%1 ← %1 − %2'],
  MP: [
    0xfc,
    'SSdecimal',
    '',
    'Multiply packed: the first field, which must begin with L2 zero bytes, by the second',
    '%1 ← %1 × %2',
  ],
  DP: [
    0xfd,
    'SSdecimal',
    '',
    'Divide packed: the first field gets the quotient, then L2 bytes of remainder',
    'QUOTIENT ← %1 / %2; REST ← the remainder',
  ],
  CP: [0xf9, 'SSdecimal', 'c', 'Compare packed: the first field with the second', 'compare %1 with %2'],
  SRP: [
    0xf0,
    'SSround',
    'c',
    'Shift and round packed: N digits left, or for 64-N right, adding I3 to the last one lost',
    '%1 ← %1 with its digits shifted',
  ],
  ED: [
    0xde,
    'SS',
    'c',
    'Edit: the digits of the packed second field go into the pattern in the first',
    '%1 ← the digits at &%2 edited into the pattern',
  ],
  EDMK: [
    0xdf,
    'SS',
    'c',
    'Edit and mark: ED, and register 1 gets the address of the first significant digit',
    '%1 ← the digits at &%2 edited into the pattern',
  ],

  LE: [0x78, 'RX', 'f4', 'Load short', '%1 ← %2'],
  LER: [0x38, 'RR', 'f', 'Load short', '%1 ← %2'],
  LD: [0x68, 'RX', 'f8', 'Load long', '%1 ← %2'],
  LDR: [0x28, 'RR', 'f', 'Load long', '%1 ← %2'],
  LTER: [0x32, 'RR', 'fc', 'Load and test short', '%1 ← %2'],
  LTDR: [0x22, 'RR', 'fc', 'Load and test long', '%1 ← %2'],
  LCER: [0x33, 'RR', 'fc', 'Load short, with the sign changed', '%1 ← −%2'],
  LCDR: [0x23, 'RR', 'fc', 'Load long, with the sign changed', '%1 ← −%2'],
  LPER: [0x30, 'RR', 'fc', 'Load short, with a plus sign', '%1 ← the absolute value of %2'],
  LPDR: [0x20, 'RR', 'fc', 'Load long, with a plus sign', '%1 ← the absolute value of %2'],
  LNER: [0x31, 'RR', 'fc', 'Load short, with a minus sign', '%1 ← minus the absolute value of %2'],
  LNDR: [0x21, 'RR', 'fc', 'Load long, with a minus sign', '%1 ← minus the absolute value of %2'],
  LRER: [0x35, 'RR', 'f', 'Load rounded, from long to short', '%1 ← %2 rounded'],
  LRDR: [0x25, 'RR', 'f', 'Load rounded, from extended to long', '%1 ← %2 rounded'],
  STE: [0x70, 'RX', 'f4', 'Store short', '%2 ← %1'],
  STD: [0x60, 'RX', 'f8', 'Store long', '%2 ← %1'],
  AE: [0x7a, 'RX', 'fc4', 'Add short', '%1 ← %1 + %2'],
  AER: [0x3a, 'RR', 'fc', 'Add short', '%1 ← %1 + %2'],
  AD: [0x6a, 'RX', 'fc8', 'Add long', '%1 ← %1 + %2'],
  ADR: [0x2a, 'RR', 'fc', 'Add long', '%1 ← %1 + %2'],
  AXR: [0x36, 'RR', 'fc', 'Add extended', '%1 ← %1 + %2'],
  AU: [0x7e, 'RX', 'fc4', 'Add short, without normalizing', '%1 ← %1 + %2'],
  AUR: [0x3e, 'RR', 'fc', 'Add short, without normalizing', '%1 ← %1 + %2'],
  AW: [0x6e, 'RX', 'fc8', 'Add long, without normalizing', '%1 ← %1 + %2'],
  AWR: [0x2e, 'RR', 'fc', 'Add long, without normalizing', '%1 ← %1 + %2'],
  SE: [0x7b, 'RX', 'fc4', 'Subtract short', '%1 ← %1 − %2'],
  SER: [0x3b, 'RR', 'fc', 'Subtract short', '%1 ← %1 − %2'],
  SD: [0x6b, 'RX', 'fc8', 'Subtract long', '%1 ← %1 − %2'],
  SDR: [0x2b, 'RR', 'fc', 'Subtract long', '%1 ← %1 − %2'],
  SXR: [0x37, 'RR', 'fc', 'Subtract extended', '%1 ← %1 − %2'],
  SU: [0x7f, 'RX', 'fc4', 'Subtract short, without normalizing', '%1 ← %1 − %2'],
  SUR: [0x3f, 'RR', 'fc', 'Subtract short, without normalizing', '%1 ← %1 − %2'],
  SW: [0x6f, 'RX', 'fc8', 'Subtract long, without normalizing', '%1 ← %1 − %2'],
  SWR: [0x2f, 'RR', 'fc', 'Subtract long, without normalizing', '%1 ← %1 − %2'],
  ME: [0x7c, 'RX', 'f4', 'Multiply short, giving a long product', '%1 ← %1 × %2'],
  MER: [0x3c, 'RR', 'f', 'Multiply short, giving a long product', '%1 ← %1 × %2'],
  MD: [0x6c, 'RX', 'f8', 'Multiply long', '%1 ← %1 × %2'],
  MDR: [0x2c, 'RR', 'f', 'Multiply long', '%1 ← %1 × %2'],
  MXD: [0x67, 'RX', 'f8', 'Multiply long, giving an extended product', '%1 ← %1 × %2'],
  MXDR: [0x27, 'RR', 'f', 'Multiply long, giving an extended product', '%1 ← %1 × %2'],
  MXR: [0x26, 'RR', 'f', 'Multiply extended', '%1 ← %1 × %2'],
  DE: [0x7d, 'RX', 'f4', 'Divide short', '%1 ← %1 / %2'],
  DER: [0x3d, 'RR', 'f', 'Divide short', '%1 ← %1 / %2'],
  DD: [0x6d, 'RX', 'f8', 'Divide long', '%1 ← %1 / %2'],
  DDR: [0x2d, 'RR', 'f', 'Divide long', '%1 ← %1 / %2'],
  HER: [0x34, 'RR', 'f', 'Halve short: R1 gets half of R2', '%1 ← %2 / 2'],
  HDR: [0x24, 'RR', 'f', 'Halve long: R1 gets half of R2', '%1 ← %2 / 2'],
  CE: [0x79, 'RX', 'fc4', 'Compare short', 'compare %1 with %2'],
  CER: [0x39, 'RR', 'fc', 'Compare short', 'compare %1 with %2'],
  CD: [0x69, 'RX', 'fc8', 'Compare long', 'compare %1 with %2'],
  CDR: [0x29, 'RR', 'fc', 'Compare long', 'compare %1 with %2'],

  LPSW: [0x82, 'S', 'pc8', 'Load PSW: the doubleword becomes the program status word'],
  SSM: [0x80, 'S', 'p', 'Set system mask: the byte says which channels, and whether the timer, may interrupt'],
  SSK: [0x08, 'RR', 'p', 'Set storage key: the block of 2048 bytes at the address in R2 gets the key in R1'],
  ISK: [0x09, 'RR', 'p', 'Insert storage key: R1 gets the key of the block at the address in R2'],
  SIO: [0x9c, 'S', 'pac', 'Start I/O: the device begins the channel program that the word at 72 points to'],
  TIO: [
    0x9d,
    'S',
    'pac',
    'Test I/O: CC is 0 if the device is free, 1 if its status was stored, 2 if busy, 3 if absent',
  ],
  HIO: [0x9e, 'S', 'pac', 'Halt I/O: stop the channel program of the device'],
  TCH: [0x9f, 'S', 'pac', 'Test channel: CC is 0 if it is free, 1 if it has an interrupt waiting, 3 if absent'],

  XREAD: [0xe00, 'X', 'c', 'Read a card into the area; CC is 1 if there is none left', 'read a card into &%1'],
  XPRNT: [
    0xe02,
    'X',
    '',
    'Print the area as a line; its first byte is the carriage control',
    'send &%1 to the printer',
  ],
  XPNCH: [0xe04, 'X', '', 'Punch the area on a card', 'send &%1 to the card punch'],
  XDUMP: [0xe06, 'X', '', 'Print the area in hexadecimal; without operands, print the registers'],
  XLIMD: [0xe08, 'X', 'a', 'Limit the dump at an abnormal end to the area'],
  XDECI: [
    0x53,
    'RX',
    'c',
    'R1 gets the next decimal number in the text, and register 1 the address after it',
    'scan the text from &%2 on for a number',
  ],
  XDECO: [0x52, 'RX', '', 'Write R1 in decimal, in 12 characters', '%2 ← the digits of %1'],
  XHEXI: [
    0x61,
    'RX',
    'c',
    'R1 gets the next hexadecimal number in the text, and register 1 the address after it',
    'scan the text from &%2 on for a number',
  ],
  XHEXO: [0x62, 'RX', '', 'Write R1 in hexadecimal, in 8 characters', '%2 ← the hexadecimal digits of %1'],
} as const satisfies Readonly<Record<string, Row>>;

export type Mnemonic = keyof typeof TABLE;

/** For `case 0x1a satisfies Code<'AR'>`: a switch over plain numbers is quick, and the compiler checks the name. */
export type Code<M extends Mnemonic> = (typeof TABLE)[M][0];

export interface Operation {
  readonly mnemonic: string;
  /** The leading digits of the instruction. */
  readonly code: string;
  readonly format: Format;
  readonly meaning: string;
  readonly phrase?: string;
  readonly setsCondition: boolean;
  readonly privileged: boolean;
  readonly floating: boolean;
  /** How many of its registers, from the first, must be even. */
  readonly evenRegisters: number;
  /** 1 if it has no boundary. */
  readonly boundary: number;
  /** One for the instruction, and one for each operand in storage. */
  readonly mems: number;
}

function operationOf(mnemonic: string, [code, formatName, traits, meaning, phrase]: Row): Operation {
  const format = FORMATS[formatName];
  const addresses = format.operands.filter(({ kind }) => kind === 'address').length;
  const numbers = formatName === 'X' || formatName === 'SSround' ? 1 : 0;
  const stored = mnemonic === 'MVCL' || mnemonic === 'CLCL' ? 2 : traits.includes('a') ? 0 : addresses - numbers;
  return {
    mnemonic,
    code: code.toString(16).toUpperCase().padStart(2, '0'),
    format,
    meaning,
    phrase,
    setsCondition: traits.includes('c'),
    privileged: traits.includes('p'),
    floating: traits.includes('f'),
    evenRegisters: traits.includes('E') ? 2 : Number(traits.includes('e')),
    boundary: Number(/\d/.exec(traits)?.[0] ?? 1),
    mems: 1 + stored,
  };
}

const HIGH = '[>] the last comparison {gave|did not give} high (CC)';
const LOW = '[<] the last comparison {gave|did not give} low (CC)';
const EQUAL = '[=] the last comparison {gave|did not give} equal (CC)';
const result = (relation: string, sign: string): string => `[${relation}] the last result {was|was not} ${sign} (CC)`;
const [PLUS, MINUS, ZERO] = [result('>', 'positive'), result('<', 'negative'), result('=', 'zero')];
const ONES = 'the last result {was|was not} an overflow or all ones (CC)';

/** The masks that have names, as in BE and BER, and what they mean. Where two share a mask, the first is usual. */
const CONDITIONS: readonly (readonly [suffix: string, mask: number, when: string, phrase?: string])[] = [
  ['', 15, 'always', 'jump'],
  ['H', 2, 'if the first operand was high', `jump if ${HIGH}`],
  ['L', 4, 'if the first operand was low', `jump if ${LOW}`],
  ['E', 8, 'if the operands were equal', `jump if ${EQUAL}`],
  ['NH', 13, 'unless the first operand was high', `jump unless ${HIGH}`],
  ['NL', 11, 'unless the first operand was low', `jump unless ${LOW}`],
  ['NE', 7, 'unless the operands were equal', `jump unless ${EQUAL}`],
  ['O', 1, 'on overflow, or if the bits tested were ones', `jump if ${ONES}`],
  ['P', 2, 'if the result was plus', `jump if ${PLUS}`],
  ['M', 4, 'if the result was minus, or the bits tested were mixed', `jump if ${MINUS}`],
  ['Z', 8, 'if the result was zero', `jump if ${ZERO}`],
  ['NO', 14, 'unless there was overflow, or the bits tested were ones', `jump unless ${ONES}`],
  ['NP', 13, 'unless the result was plus', `jump unless ${PLUS}`],
  ['NM', 11, 'unless the result was minus, or the bits tested were mixed', `jump unless ${MINUS}`],
  ['NZ', 7, 'unless the result was zero', `jump unless ${ZERO}`],
];

export const CONDITION_MASKS: ReadonlyMap<string, number> = new Map(CONDITIONS.map(([name, mask]) => [name, mask]));

const branches = (name: string, mask: number, meaning: string, phrase?: string): Operation[] => [
  operationOf(name, [0x470 + mask, 'RXsecond', 'a', meaning, phrase]),
  { ...operationOf(`${name}R`, [0, 'RRsecond', '', meaning, phrase]), code: `07${mask.toString(16).toUpperCase()}` },
];

/** XDUMP without operands. */
export const DUMP_REGISTERS = operationOf('XDUMP', [0xe16, 'none', '', 'Print the registers']);

export const OPERATIONS: ReadonlyMap<string, Operation> = new Map(
  [
    ...Object.entries(TABLE).map(([mnemonic, row]) => operationOf(mnemonic, row)),
    ...CONDITIONS.flatMap(([suffix, mask, when, phrase]) => branches(`B${suffix}`, mask, `Branch ${when}`, phrase)),
    ...branches('NOP', 0, 'No operation: a branch that is never taken', 'do nothing'),
  ].map((operation) => [operation.mnemonic, operation]),
);

/** By leading digits. The list is reversed so that the first of two names is the one that stays. */
const BY_CODE = new Map([DUMP_REGISTERS, ...OPERATIONS.values()].reverse().map((row) => [row.code, row]));

/** The operation that the bytes begin with, under its most telling name: BE rather than BC. */
export function operationIn(bytes: Uint8Array): Operation | undefined {
  const head = fieldIn(bytes, { at: 0, digits: 4 }).toString(16).toUpperCase().padStart(4, '0');
  return BY_CODE.get(head) ?? BY_CODE.get(head.slice(0, 3)) ?? BY_CODE.get(head.slice(0, 2));
}
