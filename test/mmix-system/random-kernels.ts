// Kernels for the property tests, each a function of its seed.
import { randomProgram, randomSource } from '../mmix/random-program.ts';
import { hex, KERNEL, octaAt, put, set, sourceOf, V } from './rig.ts';

/**
 * A random program as a kernel, with its data at negative addresses. The timer and rI interrupt it, and it takes
 * turns at masking them.
 */
export function programAsKernel(seed: number): string {
  const below = randomSource(seed);
  const home = KERNEL + (BigInt(below(2) * 5) << 32n);
  const privileged = () =>
    [' SET u,#140; PUT rK,u', ' PUT rK,0', ' GET u,rQ; XOR sum,sum,u', ' PUT rQ,0', ' AND u,sum,#40; PUT rQ,u'][
      below(5)
    ];
  const start = `Main GETA t,Tick; PUT rTT,t; PUT rT,t; SETH t,#8001; SET u,${300 + below(3000)}; STO u,t,16
 SET u,${below(20000)}; PUT rI,u; SET u,#140; PUT rK,u; JMP 9F
Tick GET $255,rWW; XOR sum,sum,$255; GET $255,rQ; PUT rQ,0; SET $255,#140; RESUME 1
9H`;
  return randomProgram(seed, seed % 4 === 0)
    .replaceAll('Data_Segment', hex(home + 0x1000n))
    .replace('Pool_Segment', hex(KERNEL + (7n << 36n)))
    .replace('#10000\n', `${hex(home + 0x10000n)}\n`)
    .replace(' LOC 0\n', ` LOC ${hex(home + 0x3000n)}\n`)
    .replace(' LOC #100\n', ` LOC ${hex(home + 0x3100n)}\n`)
    .replaceAll(/^ SRU t,sum,29$/gm, (line) => `${privileged()}\n${line}`)
    .replace('\nMain', () => `\n${start}`);
}

/** The second address space has its tables #100000 further on. */
const TABLES = [0x100000n, 0x200000n];
const FRAMES = [0x4000n, 0x6000n, 0xa000n, 0xc000n];
/** Two versions of the user's subroutine, for its page 0. */
const CODE = [0n, 0x10000n];

/** A user that keeps using its pages, under a kernel that keeps changing them and does not always tell the caches. */
export function restlessKernel(seed: number): string {
  const below = randomSource(seed);
  const pick = (list) => list[below(list.length)];
  const entry = (space: number, frame: bigint, rights: number) => frame + BigInt(8 * (space + 1) + rights);
  const poke = (physical: bigint, value: bigint) => `${set('t', KERNEL + physical)}; ${set('e', value)}; STOU e,t,0`;
  const map = (space: number, page: number, frame: bigint, rights: number) =>
    poke(TABLES[space] + BigInt(8 * page), entry(space, frame, rights));
  const actions = [
    () => map(below(2), 2 + below(4), pick(FRAMES), pick([6, 6, 4, 2, 0])),
    () => map(below(2), 0, pick(CODE), pick([7, 7, 6])),
    () => map(below(2), 2 + below(4), 0x12000n, 6),
    () => ` SET t,${hex(BigInt(0x2000 * below(6) + 8 * (1 + below(2)) + pick([0, 0, 4, 7])))}; LDVTS e,t,0; ADDU f,f,e`,
    () => ' SYNC 6',
    () => put('rV', pick([V, V + 0x100008n, V + 0x100008n, V + (1n << 40n)])),
    () => `${set('t', KERNEL + pick(CODE) + 0x100n)}; STBU f,t,3`,
    () => ` SET t,${hex(pick(FRAMES))}; LDOU e,t,8; ADDU f,f,e; STOU f,t,16`,
    () => `${set('t', KERNEL + 0x12000n)}; LDOU e,t,8; ADDU f,f,e`,
    () => ' SAVE e,0; UNSAVE e',
  ];
  const sometimes = (action: string) =>
    ` SRU e,f,${below(60)}; AND e,e,${pick([1, 3, 15])}; BNZ e,1F\n${action}\n1H SWYM`;
  const mend = [0, 1].flatMap((space) =>
    [0n, 0x2000n, ...FRAMES].map((frame, page) => map(space, page, frame, page < 2 ? 7 : 6)),
  );
  const subroutine = (frame: bigint, k: number) => ` LOC ${hex(KERNEL + frame + 0x100n)}
 ADDU b,b,${k + 1}; BZ $0,1F; GET $1,rJ; SUB $${3 + k},$0,1; PUSHJ $${2 + k},@-16; PUT rJ,$1\n1H POP 0,0\n`;
  return sourceOf({
    memory: `${CODE.map(subroutine).join('')}${octaAt(0x212000n, entry(1, 0x60000n, 6))}`,
    kernel: `${set('f', BigInt(seed) + 1n)}; PUSHJ $255,Mend; SETH t,#8001; SET e,${150 + below(600)}; STO e,t,16`,
    user: `1H 8ADDU a,a,a; XOR a,a,b; SET c,#6000; AND c,c,a; INCL c,#4000; LDOU d,c,8; ADDU d,d,a; STOU d,c,8
 ADDU b,b,d; AND $1,a,${pick([0, 3, 127])}; SET c,#100; PUSHGO $0,c,0; JMP 1B`,
    // After a fault all is put right. A fetch that failed is tried again.
    dynamic: ` SLU e,XX,24; SRU e,e,56; BZ e,2F; AND e,e,#20; BZ e,1F; SUBU e,WW,4; PUT rWW,e
1H ${put('rV', V)}
Mend ${mend.join('\n')}; SYNC 6; BZ dynamic,1F; JMP Back
1H POP 0,0
2H SLU e,f,13; XOR f,f,e; SRU e,f,7; XOR f,f,e; SLU e,f,17; XOR f,f,e
${[...actions, ...actions].map((action) => sometimes(action())).join('\n')}
 JMP Back`,
  });
}
