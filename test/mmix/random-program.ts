// Random MMIX programs with loops, subroutines, recursion, trips, computed jumps and code that rewrites itself.
// A program is a function of its seed. A tame one halts, having written its registers and data to standard output.
import { MNEMONICS } from '../../src/machines/mmix/instructions.ts';

export function randomSource(seed) {
  let state = seed | 0;
  return (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return Math.floor((((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32) * limit);
  };
}

const EDGES = `0 1 2 3f 40 7f 80 ff 7fff 8000 7fffffff 80000000 ffffffff 100000000 20000000000001 7fffffffffffffff
  8000000000000000 8000000000000001 ffffffffffffffff fffffffffffffff9 ffffffff00000000 3ff0000000000000 bff8000000000000
  4008000000000000 3fb999999999999a 4004000000000000 3fe0000000000000 7ff0000000000000 fff0000000000000 7ff0000000000001
  fff8000000000007 7fefffffffffffff 10000000000000 fffffffffffff 43e0000000000000 c3e0000000000000 47efffffe0000000
  3810000000000000 380fffffffffffff`.split(/\s+/);
const SUBROUTINES = 4;
const TABLE = 32;

const shaped = (...shapes) => [...MNEMONICS.values()].filter(({ shape }) => shapes.includes(shape));
const INTEGER = shaped('integer', 'negate');
const FLOAT = shaped('float', 'round', 'convert');
const MEMORY = shaped('memory', 'hint').filter(({ mnemonic }) => !['GO', 'LDVTS'].includes(mnemonic));
const BRANCHES = shaped('branch').filter(({ mnemonic }) => mnemonic !== 'GETA');
const SPECIALS = 'rA rB rD rE rG rH rI rJ rL rM rO rP rR rS rU rW rX rY rZ'.split(' ');

/** A `wild` program also holds random words and addresses, so it may fault or never halt. */
export function randomProgram(seed, wild = false) {
  const below = randomSource(seed);
  const pick = (list) => list[below(list.length)];
  const tetra = () =>
    below(2 ** 32)
      .toString(16)
      .padStart(8, '0');
  const octa = () =>
    pick([
      () => pick(EDGES),
      () => tetra() + tetra(),
      () => `${pick(['3f', '40', 'c0'])}${tetra()}000000`,
      () => below(200).toString(16),
    ])();
  const floaty = below(3) === 0;
  const setsStatus = below(2) === 0;
  // MMIXware's SAVE leaves junk in the stack, so a program either saves or looks there.
  const saves = below(3) === 0;
  const spread = pick([4, 8, 14]);
  let labels = 0;
  const label = () => `L${labels++}`;
  const register = () => (below(8) > 0 ? `$${below(spread)}` : pick(['ga', 'gb', 'ga', '$255', '$20', '$31', '$210']));
  const operand = () => (below(2) ? register() : pick([0, 1, 3, 8, 63, 64, 255, below(256)]));

  const operation = () => {
    const { mnemonic, shape } = pick(below(floaty ? 2 : 8) === 0 ? FLOAT : INTEGER);
    const y =
      shape === 'negate' ? below(256) : shape === 'round' || shape === 'convert' ? below(5) * below(2) : register();
    return ` ${mnemonic} ${register()},${y},${shape === 'float' || shape === 'round' ? register() : operand()}`;
  };
  const access = () => {
    const { mnemonic, shape } = pick(MEMORY);
    const x = shape === 'hint' ? below(256) : register();
    const base = pick(['data', 'data', 'data', 'pool', 'text']);
    if (wild && below(12) === 0) return ` ${mnemonic} ${x},${register()},${operand()}`;
    return below(2)
      ? ` ${mnemonic} ${x},${base},${below(256)}`
      : ` AND t,${register()},255\n ${mnemonic} ${x},${base},t`;
  };
  const refresh = () => ` AND t,sum,255\n LDOU ${register()},table,${below(2) ? 't' : 8 * below(TABLE)}`;
  const fold = () => ` 8ADDU sum,sum,sum\n XOR sum,sum,${register()}\n SRU t,sum,29\n XOR sum,sum,t`;
  const wyde = () => ` ${pick(shaped('wyde')).mnemonic} ${register()},${below(65536)}`;
  const special = () =>
    pick([
      () => ` GET ${register()},${pick(SPECIALS)}`,
      () => ` PUT ${pick(['rD', 'rE', 'rH', 'rM', 'rP'])},${operand()}`,
      () => ' PUT rD,0',
      () => ` PUT rL,${below(3) ? below(spread) : register()}`,
      () =>
        setsStatus
          ? ` SETML t,${below(4)}\n ORL t,${below(256) | (below(3) ? 0 : below(256) << 8)}\n PUT rA,t`
          : ' SWYM',
      () => (below(4) ? ' SYNC 1' : ` PUT rL,${spread}\n PUT rG,${pick([200, 220])}`),
      () =>
        saves ? ` SAVE t,0\n${wyde()}\n UNSAVE t` : ` GET t,rS\n SUBU t,t,${8 * below(4)}\n LDOU ${register()},t,0`,
      () => (below(3) ? ` GETA ${register()},Main` : ` TRIP 1,${register()},${register()}`),
    ])();
  const rewrite = () => {
    const patched = label();
    const store = ` GETA t,${patched}\n AND u,sum,${pick([0, 1, 255])}\n STBU u,t,3`;
    return below(2) ? `${store}\n${patched} ADDU ga,ga,1` : `${patched} XOR gb,gb,1\n${store}`;
  };
  const call = (from) => {
    const hole = below(6) ? `$${below(spread)}` : pick(['$255', '$30']);
    const callee =
      from === SUBROUTINES || below(3) === 0 ? pick(['Leaf', 'Twig']) : `S${from + 1 + below(SUBROUTINES - from)}`;
    return below(3) ? ` PUSHJ ${hole},${callee}` : ` GETA t,${callee}\n PUSHGO ${hole},t,0`;
  };

  const statements = (count, routine, depth) =>
    Array.from({ length: count }, () => statement(routine, depth)).join('\n');
  function statement(routine, depth) {
    const choice = below(depth < 2 ? 100 : 80);
    if (choice < 30) return operation();
    if (choice < 42) return access();
    if (choice < 54) return refresh();
    if (choice < 64) return fold();
    if (choice < 67) return wyde();
    if (choice < 73) return special();
    if (choice < 74) return wild ? ` TETRA #${tetra()}` : operation();
    if (choice < 75) return rewrite();
    if (choice < 80) return call(routine);
    const [top, end, body] = [label(), label(), statements(1 + below(4), routine, depth + 1)];
    const x = register();
    if (choice < 90) {
      const compare = below(2) ? ` ${pick(['CMP', 'CMPU', 'FCMP'])} ${x},${register()},${register()}\n` : '';
      return `${compare} ${pick(BRANCHES).mnemonic} ${x},${end}\n${body}\n${end} IS @`;
    }
    if (choice < 92)
      return ` GETA t,${top}\n GETA u,${end}\n CSOD t,${x},u\n GO ${register()},t,0\n${top} IS @\n${body}\n${end} IS @`;
    // Some loops are entered in the middle, and some at either of two places.
    const counter = `c${routine}x${depth}`;
    const entry = pick(['', '', ` JMP ${end}`, ` BOD ${x},${end}`]);
    return ` SET ${counter},${1 + below(4)}\n${entry}\n${top} IS @\n${body}\n${end} SUB ${counter},${counter},1\n ${pick(['BP', 'PBP'])} ${counter},${top}`;
  }

  const pop = () => ` POP ${pick([0, 1, 1, 2, 3, 20, 255])},0`;
  const short = () => pick([operation, operation, access, refresh, special])();
  const subroutine = (k) => {
    const end = label();
    const recurses = k === SUBROUTINES && below(2) === 0;
    const again = recurses
      ? ` BNP fuel,${end}\n SUB fuel,fuel,1\n PUSHJ $${below(30)},S${k}\n${end} IS @\n${fold()}`
      : '';
    const [enter, leave] = [' GET t,rJ\n STOU t,sp,0\n INCL sp,8', ' SUBU sp,sp,8\n LDOU t,sp,0\n PUT rJ,t'];
    return `S${k} IS @\n${enter}\n${statements(1 + below(6), k, 0)}\n${again}\n${leave}\n${pop()}`;
  };
  const handlers = Array.from({ length: 9 }, () => ' PUSHJ 255,Handler\n PUT rJ,$255\n GET $255,rB\n RESUME');
  const counters = Array.from({ length: 2 * SUBROUTINES + 2 }, (_, k) => `c${k >> 1}x${k & 1} GREG 0`);
  const reported = [...Array.from({ length: 32 }, (_, k) => `$${k}`), '$210', '$255', 'ga', 'gb', 'sum'];
  return `
 LOC Data_Segment
data GREG @
${Array.from({ length: TABLE }, () => ` OCTA #${octa()}`).join('\n')}
report GREG @
 LOC @+512
table GREG @
${Array.from({ length: TABLE }, () => ` OCTA #${octa()}`).join('\n')}
Block OCTA Data_Segment,768
sp GREG @
pool GREG Pool_Segment+#7f80
text GREG #10000
${['t', 'u', 'ga', 'gb', 'sum', 'fuel', 'round', 'link'].map((name) => `${name} GREG 0`).join('\n')}
${counters.join('\n')}
 LOC 0
${handlers.join('\n')}
 LOC #100
Handler IS @
${['rW', 'rX', 'rY', 'rZ'].map((name) => ` GET $0,${name}\n 2ADDU sum,sum,$0`).join('\n')}
 GET $0,rX
 SRU $1,$0,16
 AND $2,$1,255
 CMP $2,$2,255
 BNZ $2,1F
 SRU $1,$1,8
 AND $1,$1,#80
 BNZ $1,1F
 ANDNH $0,#8000
 ORH $0,#0200
 PUT rX,$0
1H POP 0,0
${Array.from({ length: SUBROUTINES }, (_, k) => subroutine(k + 1)).join('\n')}
Leaf IS @
${short()}
 ${pick(BRANCHES).mnemonic} ${register()},1F
${short()}
${pop()}
1H IS @
${pop()}
Twig GET link,rJ
${short()}
 PUSHJ $${pick([0, 2, spread, 150])},Leaf
 PUT rJ,link
${pop()}
Main SET round,${wild ? 200 : 12}
Again SET fuel,${pick([3, 40, 120])}
 2ADDU sum,round,sum
${statements(6 + below(20), 0, 0)}
${call(0)}
 SUB round,round,1
 PBP round,Again
${reported.map((name) => ` STOU ${name},report,0\n INCL report,8`).join('\n')}
${SPECIALS.map((name) => ` GET t,${name}\n STOU t,report,0\n INCL report,8`).join('\n')}
 SET $255,256
 ADDU $255,$255,table
 TRAP 0,Fwrite,StdOut
 SET $255,0
 TRAP 0,Halt,0
`;
}
