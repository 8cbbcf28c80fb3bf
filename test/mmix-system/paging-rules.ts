// Sections 44 to 47 of the MMIX document, a rule at a time. Every expected value is worked out from its text.
import { hex, KERNEL, k, MARK, octaAt, PAGE, put, type Rule, r, set, USER, V, w, x } from './rig.ts';

const ROOT = 0x100000n;
/** A root of its own, for rules that change rV. */
const OTHER = 0x200000n;
const TABLE = 0x2000n;
const segment = (i: number) => BigInt(i) << 61n;
const rV = (bounds: bigint, s: bigint, root = OTHER, n = 1n, f = 0n) =>
  (bounds << 48n) + (s << 40n) + root + (n << 3n) + f;
/** An entry with n = 1 for the page that starts with MARK. */
const MARKED = PAGE.data + 0xen;
const [absent, data] = [PAGE.absent, PAGE.data].map(hex);

/** The kernel loads from `address` under a value of rV: it finds MARK, or fails. */
const loads = (title: string, value: bigint, address: bigint, memory: string, found = true): Rule => ({
  title: `45: ${title}`,
  memory,
  kernel: `${put('rV', value)}; SYNC 6; ${set('t', address)}; LDO a,t,0; GET b,rQ`,
  expect: found ? { a: MARK, b: 0 } : { a: 0, b: r },
});

/** The tables for the page whose digits are 1, 2, ... in a text segment of five levels. */
function chain(levels: number, spoil = (pointer: bigint) => pointer) {
  const digits = Array.from({ length: levels }, (_, i) => BigInt(i + 1));
  const tables = digits.map((_, i) => (i === 0 ? OTHER + BigInt(levels - 1) * TABLE : 0x300000n + BigInt(i) * TABLE));
  const octas = digits.map((digit, i) =>
    octaAt(tables[i] + 8n * digit, i + 1 < levels ? spoil(KERNEL + tables[i + 1] + 8n) : MARKED),
  );
  return [digits.reduce((page, digit) => page * 1024n + digit) << 13n, octas.join('')] as const;
}

const IN_SOFTWARE = put('rV', V + 1n);
/** Maps every page to itself, with these protection bits. */
const identity = (bits: number) => ` ANDNL YY,#1fff; OR t,YY,${bits}; PUT rZZ,t; JMP Back`;

export const PAGING_RULES: Rule[] = [
  {
    title: '44: a negative address is a physical one with the sign bit set',
    kernel: `${set('t', KERNEL + PAGE.data)}; LDO a,t,0; STCO 5,t,8; SET t,${data}; LDO b,t,8; GET c,rQ`,
    expect: { a: MARK, b: 5, c: 0 },
  },
  {
    title: '44: it needs no page table, and knows no protection',
    kernel: ` PUT rV,0; ${set('t', KERNEL + PAGE.readOnly)}; STCO 5,t,0; LDO a,t,0; GET b,rQ`,
    expect: { a: 5, b: 0 },
  },
  ...[0, 1, 2, 3].map((i) => ({
    ...loads('', rV(0x1234n, 13n), segment(i) + 5n * TABLE, octaAt(OTHER + BigInt(i) * TABLE + 40n, MARKED)),
    title: `44: segment ${i} has its own tables`,
  })),
  loads('a segment with b(i) = b(i+1) has page 0', rV(0x1112n, 13n), segment(1), octaAt(OTHER + TABLE, MARKED)),
  loads('and no other', rV(0x1112n, 13n), segment(1) + TABLE, octaAt(OTHER + TABLE + 8n, MARKED), false),
  loads(
    'a segment with b(i) > b(i+1) is empty',
    rV(0x3210n, 13n),
    segment(1),
    octaAt(OTHER + 3n * TABLE, MARKED),
    false,
  ),
  loads('one level has 1024 pages', rV(0x1234n, 13n), 1023n * TABLE, octaAt(OTHER + 8n * 1023n, MARKED)),
  loads('and no more', rV(0x1234n, 13n), ...chain(2), false),
  loads('with every b zero, the segment bits are ignored', rV(0n, 13n), segment(2), octaAt(OTHER, MARKED)),
  loads('and there is only that page', rV(0n, 13n), TABLE, octaAt(OTHER + 8n, MARKED), false),
  loads(
    'with b2 = b3 < b4, segment 2 shares the entry of page 0',
    rV(0x1223n, 13n),
    segment(2),
    octaAt(OTHER + 2n * TABLE, MARKED),
  ),
  ...[2, 3, 4, 5].map((levels) =>
    loads(`a page number of ${levels} digits goes through PTPs`, rV(0x5678n, 13n), ...chain(levels)),
  ),
  loads('a PTP needs its sign bit', rV(0x5678n, 13n), ...chain(3, (pointer) => pointer - KERNEL), false),
  loads('and the n of rV', rV(0x5678n, 13n), ...chain(3, (pointer) => pointer + 8n), false),
  loads('its q bits are ignored', rV(0x5678n, 13n), ...chain(3, (pointer) => pointer + 7n)),
  ...[16n, 20n, 32n, 48n].map((s) =>
    loads(`a page may have 2^${s} bytes`, rV(0x1234n, s), (3n << s) + PAGE.data, octaAt(OTHER + 24n, 0xen)),
  ),
  loads('the x and y fields of a PTE are ignored', rV(0x1234n, 16n), PAGE.data, octaAt(OTHER, 0xffff00000000e00en)),
  loads('s must be at least 13', rV(0x1234n, 12n), 0n, octaAt(OTHER, MARKED), false),
  loads('and at most 48', rV(0x1234n, 49n), PAGE.data, octaAt(OTHER, 0xen), false),
  loads('f above 1 is a failure of protection', rV(0x1234n, 13n, OTHER, 1n, 2n), 0n, octaAt(OTHER, MARKED), false),
  loads('the n of a PTE must be that of rV', V, PAGE.foreign, octaAt(PAGE.foreign, MARK), false),
  loads('n has ten bits', rV(0x1234n, 13n, OTHER, 1023n), 0n, octaAt(OTHER, PAGE.data + 0x1ffcn)),
  ...[0, 1, 2, 3, 4, 5, 6, 7].map((bits) => ({
    title: `45: the protection bits ${bits.toString(2).padStart(3, '0')} allow just what they say`,
    memory: `${octaAt(ROOT + 32n, PAGE.absent + 8n + BigInt(bits))} LOC ${absent}\n GO t,t,0`,
    user: ` SET b,${absent}; LDO t,b,8; STO t,b,8; GO t,b,0\n`,
    dynamic: ' OR a,a,Q; SRU t,Q,37; BOD t,End; GET t,rXX; ORH t,#8000; PUT rXX,t; JMP Back',
    expect: { a: (bits & 4 ? 0n : r) | (bits & 2 ? 0n : w) | (bits & 1 ? 0n : x) },
  })),
  {
    title: '45: a stack that overflows goes to the continuation page, and then interrupts',
    kernel: put('rC', 0x70000n + 0x1ff8n + 2n),
    user: ' SET $0,1\n1H SET $0,77; PUSHJ $1,1B',
    dynamic: `${set('t', KERNEL + 0x70000n)}; LDO a,t,0`,
    expect: { dynamic: 1, Q: 0x80, a: 77 },
  },
  {
    title: '45: without a continuation page that may be written, it is a w fault',
    kernel: put('rC', 0x70000n + 4n),
    user: '1H SET $0,77; PUSHJ $1,1B',
    expect: { dynamic: 1, Q: w, YY: segment(3) + TABLE },
  },
  {
    title: '46: LDVTS tells which caches have a key',
    user: ` SET t,${data}; LDO t,t,0; SET t,#2000; LDO t,t,0; GO t,a,8`,
    memory: ' LOC 8\n TRAP 1',
    forced: ` SET t,#400f; SYNC 0; LDVTS a,t,0; SET t,#f; LDVTS b,t,0; SET t,#a00e; LDVTS c,t,0; SET t,#200f; SYNC 0; LDVTS d,t,0`,
    expect: { a: 0, b: 1, c: 2, d: 3 },
    differs: 'this configuration of mmmix has one entry in its cache for instructions',
  },
  {
    title: '46: it replaces the protection bits in the cache',
    kernel: ` SET c,${hex(PAGE.readOnly)}; LDO t,c,0; SYNC 0; LDVTS t,c,#e; SYNC 0; STCO 5,c,0; LDO a,c,0; GET b,rQ`,
    expect: { a: 5, b: 0 },
  },
  {
    title: '46: with zero it removes the key',
    kernel: ` SET c,${data}; LDO t,c,0; SYNC 0; LDVTS a,c,8; SYNC 0; LDVTS b,c,8`,
    expect: { a: 2, b: 0 },
  },
  {
    title: '46: a key includes n',
    kernel: ` SET c,${data}; LDO t,c,0; SYNC 0; LDVTS a,c,#16; LDVTS b,c,#e`,
    expect: { a: 0, b: 2 },
  },
  {
    title: '46: LDVTS is for the kernel',
    user: ' SET a,7; LDVTS a,a,0',
    expect: { Q: k, a: 7 },
    differs: 'mmmix clears $X of an instruction that it refuses',
  },
  {
    title: '46: a cached translation outlives its PTE, until SYNC 6',
    kernel: ` SET c,${data}; LDO t,c,0; ${set('t', KERNEL + ROOT + 40n)}; STCO 0,t,0; SYNC 5
 LDO a,c,0; GET d,rQ; SYNC 6; SYNC 0; LDO b,c,0; GET e,rQ`,
    expect: { a: MARK, d: 0, b: 0, e: r },
  },
  {
    title: '46: and a change of rV, but serves only its own n',
    kernel: ` SET c,${data}; LDO t,c,0; ${put('rV', rV(0x1234n, 13n, OTHER, 2n))}; LDO a,c,0; ${put('rV', rV(0x1234n, 13n))}; LDO b,c,0`,
    expect: { a: 0, b: MARK },
  },
  {
    title: '46: LDVTS reaches the keys of an address space that is not in force',
    kernel: ` SET c,${data}; LDO t,c,0; ${put('rV', V + 8n)}; LDVTS t,c,#a; ${put('rV', V)}; SYNC 0; LDO a,c,0; GET b,rQ`,
    expect: { a: 0, b: r },
  },
  {
    title: '47: with f = 1, a load without a translation is a forced trap with ropcode 3',
    kernel: `${IN_SOFTWARE}; SYNC 6; SET c,${data}; LDB a,c,3`,
    expect: { forced: 1, XX: (3n << 56n) + 0x81d2d403n, YY: PAGE.data + 3n },
  },
  {
    title: '47: and a fetch is one of SWYM',
    kernel: `${IN_SOFTWARE}; SYNC 6`,
    user: ' SET a,1',
    expect: { forced: 1, XX: (3n << 56n) + 0xfd000000n, YY: USER, WW: USER, a: 0 },
  },
  {
    title: '47: the translation goes to the cache that SWYM or its absence names, once for each page',
    kernel: `${IN_SOFTWARE}; SYNC 6`,
    user: ` SET c,${data}; LDO a,c,0; STCO 5,c,8; LDO b,c,8; SET c,#2000; LDO c,c,0`,
    forced: identity(7),
    expect: { forced: 3, a: MARK, b: 5, dynamic: 0 },
  },
  {
    title: '47: the tables are ignored',
    kernel: `${IN_SOFTWARE}; SYNC 6`,
    user: ` SET c,${hex(PAGE.writeOnly)}; LDO a,c,0`,
    forced: identity(7),
    expect: { a: MARK, dynamic: 0 },
  },
  {
    title: '47: the protection bits of the translation hold',
    kernel: `${IN_SOFTWARE}; SYNC 6`,
    user: ` SET c,${data}; STO a,c,0`,
    forced: identity(5),
    expect: { forced: 2, Q: w },
  },
  {
    title: '47: a translation of zero makes the access fail',
    kernel: `${IN_SOFTWARE}; SYNC 6`,
    user: ' SET a,1',
    forced: ' PUT rZZ,0; JMP Back',
    expect: { forced: 1, Q: x, a: 0 },
  },
  {
    title: '47: the fetch from address 0 can be translated, though nothing is at -4',
    kernel: `${IN_SOFTWARE}; SYNC 6`,
    memory: ' LOC 0\n SET a,1; TRAP 0',
    user: ' TRIP',
    forced: identity(7),
    expect: { forced: 2, a: 1, dynamic: 0 },
  },
];
