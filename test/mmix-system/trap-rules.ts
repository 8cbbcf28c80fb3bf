// Sections 30 to 43 and 48 of the MMIX document, a rule at a time. Every expected value is worked out from its text.
import { b, hex, KERNEL, k, MARK, n, PAGE, p, put, type Rule, r, s, set, USER, w, x } from './rig.ts';

const DONE = 0x80n << 56n;
const [absent, readOnly, data] = [PAGE.absent, PAGE.readOnly, PAGE.data].map(hex);
const ALSO_K = { differs: 'mmmix sets k as well as b' };
const CLEARS_X = { differs: 'mmmix clears $X of an instruction that it refuses' };
const SKIP = ' GET t,rXX; ORH t,#8000; PUT rXX,t; JMP Back';
/** Makes the handler resume with these rXX, rYY and rZZ. */
const resumeWith = (XX: bigint, YY = 0n, ZZ = 0n) => `${put('rXX', XX)};${put('rYY', YY)};${put('rZZ', ZZ)}; JMP Back`;

/** A user's instruction that does nothing but set a program bit. */
const refused = (title: string, instruction: string, bit: bigint, more: Partial<Rule> = {}): Rule => ({
  title,
  user: ` SET a,7; ${instruction}; SET a,8`,
  expect: { dynamic: 1, Q: bit, WW: USER + 8n, a: 7 },
  ...more,
});

const badResume = (title: string, XX: bigint): Rule => ({
  title: `38: ${title}`,
  kernel: ` GETA t,End; PUT rWW,t; ${put('rXX', XX)}; SET $255,0; RESUME 1; GET a,rQ`,
  expect: { a: b },
});

export const TRAP_RULES: Rule[] = [
  ...['PRELD', 'PREGO', 'PREST', 'SYNCD', 'SYNCID'].map((hint) => ({
    title: `30: ${hint} never fails, wherever it points`,
    user: ` SET a,${absent}; SETH b,#8000; ${hint} 7,a,0; ${hint} 7,b,0; SET c,1`,
    expect: { dynamic: 0, c: 1 },
    differs: hint === 'SYNCID' ? 'mmmix does not get past it' : undefined,
  })),
  {
    title: '30: LDUNC and STUNC are LDO and STO',
    user: ` SET t,${data}; LDUNC a,t,0; STUNC a,t,8; LDO b,t,8; SET t,${readOnly}; STUNC a,t,0`,
    expect: { a: MARK, b: MARK, Q: w },
  },
  {
    title: '30: after SYNCID, an instruction that was stored runs',
    user: ` GETA t,1F; ${set('b', 0xe3d20005n)}; STTU b,t,0; SYNCID 3,t,0; SYNC 0; JMP 1F\n LOC #2400\n1H SET a,1`,
    expect: { a: 5 },
  },
  {
    title: '31: CSWAP works through a translation',
    user: ` SET t,${data}; SET a,9; CSWAP a,t,0; GET b,rP; SET c,9; CSWAP c,t,0; LDO d,t,0`,
    expect: { a: 0, b: MARK, c: 1, d: 9 },
  },
  { title: '31: CSWAP needs leave to write', user: ` SET t,${readOnly}; CSWAP a,t,0`, expect: { Q: w } },
  { title: '31: CSWAP needs leave to read', user: ` SET t,${hex(PAGE.writeOnly)}; CSWAP a,t,0`, expect: { Q: r } },
  {
    title: '31: anyone may SYNC 0 to 3',
    user: ' SYNC 0; SYNC 1; SYNC 2; SYNC 3; SET a,1',
    expect: { dynamic: 0, a: 1 },
  },
  ...[4, 5, 6, 7].map((kind) => refused(`31: SYNC ${kind} is privileged`, `SYNC ${kind}`, k)),
  refused('31: SYNC 8 is illegal', 'SYNC 8', b, ALSO_K),
  { title: '31: the kernel may SYNC 5 to 7', kernel: ' SYNC 5; SYNC 6; SYNC 7; GET a,rQ', expect: { a: 0 } },
  {
    title: '31: but not while it has the k interrupt enabled',
    kernel: `${put('rK', k)}; SYNC 6; SWYM 0; SWYM`,
    expect: { dynamic: 1, Q: k },
    differs: 'mmmix looks only at the sign of the location',
  },
  {
    title: '31: SYNC 4 sleeps until there is a request',
    kernel: `${put('rI', 5000n)}; SYNC 4; GET a,rQ`,
    expect: { a: 0x40 },
    differs: 'mmmix has no sleep',
  },
  {
    title: '32: an exception that is not enabled sets its event bit',
    user: ' SET a,1; DIV a,a,0; GET b,rA',
    expect: { b: 0x80, dynamic: 0 },
  },
  {
    title: '32: overflow takes precedence over inexact, whose event is recorded',
    memory: ' LOC O_Handler\n SET a,1; GET b,rA; TRAP 0\n LOC X_Handler\n SET a,2; TRAP 0',
    user: ' SET t,#900; PUT rA,t; SETH c,#7fe0; FMUL c,c,c',
    expect: { a: 1, b: 0x901 },
  },
  {
    title: '33: TRAP 0 and TRAP 1 are forced traps like any other',
    user: ' TRAP 1; SET a,1',
    expect: { forced: 1, XX: DONE + 1n, a: 0 },
  },
  {
    title: '33: a trip handler can be interrupted, and keeps its own registers',
    memory: ' LOC 0\n TRAP 1,2,3; GET a,rW; GET b,rX; GET $255,rB; RESUME',
    user: ' TRIP 4,5,6; SET c,1',
    forced: ' JMP Back',
    expect: { forced: 1, WW: 4, a: USER + 4n, b: DONE + 0xff040506n, c: 1 },
  },
  {
    title: '34: an interrupt is precise: all before it is done, and nothing after',
    kernel: ' SET t,400; PUT rI,t',
    user: ` ${Array.from({ length: 1000 }, () => 'INCL a,4').join('\n ')}`,
    dynamic: ' SUBU b,WW,a; SLU c,XX,32; SRU c,c,32',
    expect: { dynamic: 1, b: USER, c: 0xe7d20004n },
  },
  {
    title: '34: after a jump, rWW is where it went, and rXX the jump',
    user: ` SETH a,#8000; GO b,a,8`,
    expect: { WW: KERNEL + 8n, XX: DONE + p + 0x9fd3d208n },
  },
  {
    title: '34: a store that trips gives its address in rY',
    memory: ' LOC V_Handler\n GET a,rY; TRAP 0',
    user: ` SET t,#4000; PUT rA,t; SET t,${data}; SET b,300; STB b,t,1`,
    expect: { a: PAGE.data + 1n },
  },
  {
    title: '34: POP can be interrupted by a missing page, invisibly',
    user: ` SET $0,5; SET $1,6; PUSHJ $2,1F; ADDU a,$0,$1; SET b,$2; TRAP 0
1H SET $0,7; SAVE $255,0; UNSAVE $255; TRAP 1; POP 1,0`,
    forced: `${set('c', KERNEL + 0x112000n)}; LDOU d,c,0; STCO 0,c,0; SYNC 5; SYNC 6; JMP Back`,
    dynamic: ' STOU d,c,0; SYNC 5; SYNC 6; JMP Back',
    expect: { dynamic: 1, Q: r, a: 11, b: 7 },
  },
  {
    title: '34: so can UNSAVE',
    user: ' SET $0,5; SET $1,6; SAVE e,0; TRAP 1; UNSAVE e; ADDU a,$0,$1',
    forced: `${set('t', KERNEL + 0x112000n)}; STCO 0,t,0; SYNC 5; SYNC 6; JMP Back`,
    dynamic: `${set('t', KERNEL + 0x112000n)}; ${set('d', 0x6000en)}; STOU d,t,0; SYNC 5; SYNC 6; JMP Back`,
    expect: { a: 11 },
  },
  {
    title: '35: TRIP saves its operands and goes to virtual address 0',
    memory: ' LOC 0\n GET a,rX; GET b,rY; GET c,rZ; GET d,rB; SET e,$255; GET f,rK; TRAP 0',
    user: ' SET $1,11; SET $2,22; SET $255,33; PUT rJ,44; TRIP 0,1,2',
    expect: { a: DONE + 0xff000102n, b: 11, c: 22, d: 33, e: 44, f: -1 },
  },
  {
    title: '35: a trip handler can replace a result, with ropcode 2',
    memory: ' LOC D_Handler\n JMP 9F\n LOC #100\n9H PUT rZ,99; GET t,rX; ANDNH t,#ff00; ORH t,#200; PUT rX,t; RESUME',
    user: ' SET t,#8000; PUT rA,t; DIV a,t,0',
    expect: { a: 99 },
  },
  {
    title: '35: TRIP at a negative location calls no handler',
    kernel: ' TRIP 1,2,3; SET a,1',
    expect: { a: 1, dynamic: 0 },
  },
  {
    title: '35: nor does an enabled exception, which is only recorded',
    kernel: ' SET t,#8000; PUT rA,t; DIV t,t,0; GET a,rA',
    expect: { a: 0x8080, dynamic: 0 },
  },
  {
    title: '36: TRAP clears rK, goes to rT, and fills the second set of registers',
    user: ' SET $1,11; SET $2,22; SET $255,33; PUT rJ,44; TRAP 9,1,2',
    forced: ' GET a,rW; GET b,rB',
    expect: { forced: 1, WW: USER + 20n, XX: DONE + 0x00090102n, YY: 11, ZZ: 22, BB: 33, last: 44, K: 0, a: 0, b: 0 },
  },
  { title: '36: the kernel can TRAP too', kernel: ' TRAP 1,2,3', forced: ' SRU a,WW,63', expect: { forced: 1, a: 1 } },
  {
    title: '36: an emulated instruction traps with ropcode 2, and gets its result from rZZ',
    options: { emulate: ['MOR'] },
    user: ' SET a,6; SET b,7; MOR $9,a,b; SET c,$9',
    forced: ' MULU t,YY,ZZ; PUT rZZ,t; JMP Back',
    expect: { forced: 1, XX: (2n << 56n) + 0xdc09d2d3n, c: 42 },
    differs: 'this configuration of mmmix has MOR in hardware',
  },
  {
    title: '37: a request that is masked waits, and is taken through rTT once it is not',
    kernel: `${put('rQ', 1n << 50n)}; SET a,1; ${put('rK', 1n << 50n)}; SWYM 0; SWYM 0; SET a,2`,
    expect: { dynamic: 1, forced: 0, Q: 1n << 50n, K: 0, a: 1 },
  },
  {
    title: '37: a dynamic trap keeps $255 in rBB, and puts rJ in its place',
    user: ' SET $255,33; PUT rJ,44; SYNC 7',
    expect: { BB: 33, last: 44, XX: DONE + k + 0xfc000007n },
  },
  {
    title: '37: r: a load from a page without leave to read',
    user: ` SET t,${hex(PAGE.writeOnly)}; LDB a,t,3`,
    expect: { Q: r, XX: r + 0x81d2dc03n, YY: PAGE.writeOnly + 3n, WW: USER + 8n },
  },
  {
    title: '37: such a load gives zero',
    user: ` SET a,7; SET t,${absent}; LDO a,t,0; SET b,1`,
    dynamic: SKIP,
    expect: { a: 0, b: 1 },
    differs: 'mmmix leaves $X alone when the trap is taken',
  },
  {
    title: '37: it gives zero when the trap is masked, too',
    kernel: ` SET a,${absent}; LDO a,a,0; GET b,rQ`,
    expect: { a: 0, b: r, dynamic: 0 },
  },
  {
    title: '37: it can be run again even if $X held its address',
    user: ` SET a,${absent}; LDO a,a,0`,
    dynamic: `${set('c', KERNEL + 0x100020n)}; SET t,#400c; STOU t,c,0; SYNC 5; SYNC 6; JMP Back`,
    expect: { dynamic: 1, a: MARK },
  },
  {
    title: '37: w: a store to a page without leave to write stores nothing',
    user: ` SET c,${readOnly}; STCO 1,c,0; LDO a,c,0`,
    dynamic: SKIP,
    expect: { Q: w, XX: w + 0xb501d400n, a: MARK },
  },
  {
    title: '37: a store of a byte needs only leave to write',
    user: ` SET t,${hex(PAGE.writeOnly)}; STB t,t,0; SET a,1`,
    expect: { dynamic: 0, a: 1 },
    differs: 'mmmix reads the octa first, and so wants r as well',
  },
  {
    title: '37: x: an instruction in a page without leave to execute does nothing',
    memory: ` LOC ${hex(PAGE.data + 8n)}\n SET a,1`,
    user: ` SET t,${data}; GO t,t,8`,
    expect: { Q: x, XX: DONE + x + 0xfd000000n, WW: PAGE.data + 12n, a: 0 },
  },
  {
    title: '37: n: a user loads nothing from a negative address',
    user: `${set('t', KERNEL + PAGE.data)}; LDO a,t,0`,
    expect: { Q: n, a: 0, YY: KERNEL + PAGE.data },
  },
  {
    title: '37: n: and stores nothing there',
    user: `${set('t', KERNEL + PAGE.data)}; STCO 1,t,0`,
    dynamic: ' LDO a,YY,0',
    expect: { Q: n, a: MARK },
  },
  { title: '37: n: nor unsaves from there', user: ' SETH t,#8000; ORML t,6; UNSAVE t', expect: { Q: n } },
  refused('37: b: a rounding mode above 4', 'TETRA #05d205d2', b, CLEARS_X),
  {
    title: '37: s: a user instruction without every program bit in rK',
    mask: ~b,
    user: ' SET a,1; SET a,2',
    expect: { dynamic: 1, Q: s, a: 1, XX: DONE + s + 0xe3d20001n },
  },
  { title: '37: s: it traps even if s itself is masked', mask: 0n, user: ' SET a,1; SET a,2', expect: { Q: s, a: 1 } },
  {
    title: '37: s: a store that traps so stores nothing',
    kernel: ` SET b,${data}`,
    mask: ~b,
    user: ' STCO 1,b,0',
    dynamic: ' LDO a,b,0',
    expect: { Q: s, a: MARK },
  },
  {
    title: '37: p: an instruction at a negative address, while p is enabled',
    kernel: `${put('rK', p)}; SET a,1; SET a,2`,
    expect: { dynamic: 1, Q: p, a: 1 },
  },
  { title: '37: p: while it is masked the kernel sets no request', kernel: ' SWYM 0; GET a,rQ', expect: { a: 0 } },
  ...['GO a,t,0', 'PUSHGO $0,t,0', 'PUT rJ,t; PUSHJ $0,@+4; PUT rJ,t; POP 0,0'].map((jump) => ({
    title: `37: p: a user cannot enter the kernel by ${jump.split('; ').at(-1)}`,
    memory: ' LOC #8000000000030000\n SET b,1',
    user: `${set('t', KERNEL + 0x30000n)}; ${jump}`,
    expect: { Q: p, WW: KERNEL + 0x30000n, b: 0 },
  })),
  {
    title: '37: p: nor by RESUME',
    user: ' SETH t,#8000; PUT rW,t; PUT rX,t; RESUME',
    expect: { Q: p, WW: USER + 16n },
  },
  {
    title: '37: p: nor by inserting an instruction at -4',
    user: ` PUT rW,0; ${put('rX', 0x8dd2d300n)}; ${set('b', KERNEL + PAGE.data)}; RESUME`,
    dynamic: ' SRU c,Q,32; AND c,c,1',
    expect: { c: 1, a: 0 },
  },
  {
    title: '37: the kernel goes on past an illegal instruction, which does nothing',
    kernel: ' SET a,7; GET a,32; GET b,rQ',
    expect: { a: 7, b, dynamic: 0 },
    ...CLEARS_X,
  },
  {
    title: '37: an interrupt that an instruction did not cause leaves its bits out of rXX',
    kernel: put('rQ', r),
    user: ' SET a,1; SET a,2',
    expect: { Q: r, XX: DONE + 0xe3d20001n, a: 1 },
  },
  {
    title: '38: RESUME 1 sets rK from $255 and $255 from rBB, and with a negative rXX goes on at rWW',
    user: ' SET $255,33; TRAP 1; SET a,$255; GET b,rK',
    forced: ' PUT rBB,44; NEG $255,0,2; RESUME 1',
    expect: { a: 44, b: -2, forced: 1 },
  },
  {
    title: '38: ropcode 0 inserts an instruction as if it were at rWW - 4',
    user: ' TRAP 1; SET b,1',
    forced: resumeWith(0xf4d20003n),
    expect: { a: USER + 12n, b: 1 },
  },
  {
    title: '38: an inserted jump decides what runs next',
    user: ' TRAP 1; SET a,1; SET b,1',
    forced: resumeWith(0xf0000002n),
    expect: { a: 0, b: 1 },
  },
  {
    title: '38: an inserted instruction has the privilege of its place',
    user: ' TRAP 1',
    forced: resumeWith(0xf70f0000n),
    expect: { Q: k, WW: USER + 4n },
  },
  {
    title: '38: ropcode 1 takes the operands from rYY and rZZ',
    user: ' TRAP 1',
    forced: resumeWith((1n << 56n) + 0x24d20102n, 50n, 8n),
    expect: { a: 42 },
  },
  {
    title: '38: ropcode 2 sets $X to rZZ, and raises the exceptions in the third byte',
    user: ' TRAP 1; GET b,rA',
    forced: resumeWith(0x0200410000d20000n, 0n, 42n),
    expect: { a: 42, b: 0x41 },
  },
  {
    title: '38: which trip if they are enabled, the leftmost first',
    memory: ' LOC V_Handler\n SET b,1; GET c,rW; TRAP 0',
    user: ' SET t,#4100; PUT rA,t; TRAP 1',
    forced: resumeWith(0x0200410000d20000n, 0n, 42n),
    expect: { a: 42, b: 1, c: USER + 12n },
  },
  {
    title: '38: ropcode 3 takes rZZ as the entry for rYY, and then is ropcode 0',
    user: ` SET b,${absent}; TRAP 1`,
    forced: resumeWith((3n << 56n) + 0x8dd2d300n, PAGE.absent, PAGE.data + 0xcn),
    expect: { a: MARK, dynamic: 0 },
  },
  {
    title: '38: RESUME 0 runs an almost arbitrary instruction',
    user: ` GETA t,1F; PUT rW,t; ${put('rX', 0xe3d20009n)}; RESUME 0; SET b,1\n1H SET c,1`,
    expect: { a: 9, b: 0, c: 1 },
  },
  {
    title: '38: a handler can let itself be interrupted, and end that with TRAP',
    user: ' SET $255,33; TRAP 1; SET d,$255',
    forced: ` BN WW,1F; SET a,WW; SET b,BB; ${put('rK', b)}; SYNC 8; TRAP 2\n1H PUT rWW,a; PUT rBB,b; JMP Back`,
    dynamic: ` PUT rQ,0; ${set('$255', b)}; RESUME 1`,
    expect: { forced: 2, dynamic: 1, d: 33 },
  },
  refused('38: RESUME 1 is not for a user', 'RESUME 1', k),
  refused('38: RESUME 2 is illegal', 'RESUME 2', b, ALSO_K),
  refused('38: RESUME needs zeros in X and Y', 'RESUME #100', b),
  { title: '38: RESUME 0 may not use ropcode 3', user: ' SETH t,#300; PUT rX,t; RESUME', expect: { Q: b } },
  ...[
    badResume('there is no ropcode 4', 4n << 56n),
    badResume('ropcode 0 may not insert RESUME', 0xf9000000n),
    badResume('nor may ropcode 3', (3n << 56n) + 0xf9000000n),
    badResume('ropcode 1 needs a normal instruction', (1n << 56n) + 0x8dd2d300n),
    badResume('ropcode 1 may not set a marginal register', (1n << 56n) + 0x20640000n),
    badResume('nor may ropcode 2', (2n << 56n) + 0x00640000n),
  ].map((rule) => ({
    ...rule,
    differs: 'mmmix goes on at rWW after an illegal RESUME, where the document has it do nothing',
  })),
  {
    title: '40: rI falls with the clock, and sets its bit of rQ on reaching zero',
    kernel:
      ' PUT rI,200; GET a,rQ; DIVU t,t,1; DIVU t,t,1; DIVU t,t,1; DIVU t,t,1; GET b,rQ; SYNC 0; GET c,rI; SRU c,c,32',
    expect: { a: 0, b: 0x40, c: 0xffffffffn },
  },
  {
    title: '40: a clock pulse is an oop',
    kernel: ' PUT rI,100; MULU t,t,t; GET a,rI; PUT rI,3; SWYM 0; GET b,rQ; GET c,rQ',
    expect: { a: 89, b: 0, c: 0x40 },
    differs: 'mmmix counts the cycles of its pipeline',
  },
  {
    title: '40: rU counts every user instruction, and none of the kernel',
    kernel: ' PUT rU,0',
    user: ' SWYM 0; SWYM 0; SWYM 0; TRAP 1',
    forced: ' GET a,rU',
    expect: { a: 4 },
  },
  {
    title: '40: with a pattern and a mask it counts those that match',
    kernel: put('rU', 0x18f8n << 48n),
    user: ' MUL t,t,1; ADD t,t,1; DIVU t,t,1; FADD t,t,t; TRAP 1',
    forced: ' GET a,rU',
    expect: { a: (0x18f8n << 48n) + 2n },
  },
  {
    title: '40: with the leading bit of the count set it counts the kernel too, modulo 2^47',
    kernel: `${put('rU', 0xfdfffffffffffffen)}; SYNC 0; SWYM 0; SWYM 0; SWYM 0; SYNC 0; GET a,rU`,
    expect: { a: 0xfdff800000000001n },
  },
  { title: '41: rN tells version 1.0.0', kernel: ' GET a,rN; SRU a,a,40', expect: { a: 0x010000 } },
  {
    title: '42: the ring spills to virtual memory, at rS',
    user: ` GET b,rS; SET $0,77; SET $199,0; PUSHJ $199,@+4; SET $199,0; GET c,rS; CMPU c,c,b; LDO a,b,0`,
    expect: { a: 77, c: 1, dynamic: 0 },
  },
  {
    title: '42: a stack that underflows meets a page that it may not read',
    user: ' POP 0,0',
    expect: { dynamic: 1, Q: r },
  },
  {
    title: '43: a user can read every special register',
    user: ' GET a,rK; GET b,rT; SRU b,b,63',
    expect: { a: -1, b: 1 },
  },
  refused('43: GET knows only 32', 'GET a,32', b, CLEARS_X),
  refused('43: and so does PUT', 'PUT 32,0', b),
  ...['rN', 'rO', 'rS'].map((name) => ({
    title: `43: not even the kernel can change ${name}`,
    kernel: ` PUT ${name},0; GET a,rQ`,
    expect: { a: b },
  })),
  ...['rC', 'rI', 'rK', 'rQ', 'rT', 'rU', 'rV', 'rTT'].map((name) =>
    refused(`43: PUT ${name} is privileged`, `PUT ${name},0`, k),
  ),
  refused('43: rG may not go below 32', 'PUT rG,31', b),
  { title: '43: rA has 18 bits', user: ' SETML t,4; PUT rA,t', expect: { Q: b } },
  { title: '43: PUT does not raise rL', user: ' SET $2,0; PUT rL,100; GET a,rL', expect: { a: 3, dynamic: 0 } },
  {
    title: '43: PUT rQ keeps the bits that have come since the last GET',
    kernel: ' SYNC 8; GET a,rQ; SET t,#8000; LDO t,t,0; PUT rQ,0; GET b,rQ; PUT rQ,0; GET c,rQ',
    expect: { a: b, b: r, c: 0 },
  },
  refused('43: SAVE needs a global register', 'SAVE $0,0', b),
  refused('43: and zeros in Y and Z', 'TETRA #faff0100', b),
  refused('43: UNSAVE needs zeros in X and Y', 'TETRA #fb0400ff', b),
  {
    title: '43: SAVE and UNSAVE carry a process through a handler that uses every register',
    user: ' SET $0,5; SET a,6; PUT rM,7; TRAP 1; SET b,$0; GET c,rM',
    forced: ' SAVE $255,0; SET $0,$255; SET a,0; PUT rM,0; SET $100,1; UNSAVE $0; JMP Back',
    expect: { a: 6, b: 5, c: 7 },
  },
  {
    title: '48: an address with nothing behind it sets rF and the third bit of rQ',
    kernel: ' SETH t,#8002; LDO c,t,8; GET a,rF; GET b,rQ',
    expect: { a: 0x0002000000000008n, b: 4, c: 0 },
    differs: 'mmmix never sets rF, and takes all such addresses for devices',
  },
];
