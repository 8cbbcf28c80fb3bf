// Seeded random programs for comparing the two engines. Unlike those of random-program.ts they loop, call, fault and
// change themselves, and they seldom read their flags, so that translated code keeps those for long.
import { kernelSource } from './kernel-support.ts';

export type Setting = 'linux' | 'dos' | 'kernel';

const REGISTERS: Record<number, string[]> = {
  8: ['al', 'cl', 'dl', 'ah', 'ch', 'dh'],
  16: ['ax', 'cx', 'dx', 'si', 'di'],
  32: ['eax', 'ecx', 'edx', 'esi', 'edi'],
};
const SIZE: Record<number, string> = { 8: 'byte', 16: 'word', 32: 'dword' };
const CONDITIONS = 'o no b ae e ne be a s ns p np l ge le g';
const EDGES = [0, 1, 2, 8, 9, 0x7f, 0x80, 0xff, 0x7fff, 0x8000, 0xffff, 0x7fffffff, 0x80000000, 0xffffffff];
const SUBROUTINES = 4;

export function randomNumbers(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1);
  return (below: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** EBX and EBP point near the boundary of two pages, and so does ESP. The program never ends. */
export function loopingProgram(seed: number, setting: Setting, length: number): string {
  const below = randomNumbers(seed);
  const pick = <T>(items: readonly T[]) => items[below(items.length)];
  const one = (words: string) => pick(words.split(' '));
  const number = (bits = 32) => (below(2) ? pick(EDGES) : below(2 ** 32)) % 2 ** bits;
  const register = (bits: number) => pick(REGISTERS[bits]);
  const word = setting === 'dos' ? 16 : 32;
  const [ax, bx, cx, bp, si, di, sp] = 'ax bx cx bp si di sp'
    .split(' ')
    .map((name) => (word === 16 ? name : `e${name}`));
  const data = word === 16 ? 'dw' : 'dd';
  let labels = 0;
  const label = () => `l${labels++}`;
  const tables: string[] = [];

  const address = () => `[${one('es: ss:       ')}${pick([bx, bx, bp, 'arena + 4096', 'ebx'])} + ${below(48) - 24}]`;
  const rm = (bits: number) => (below(3) ? register(bits) : `${SIZE[bits]} ${address()}`);
  const pair = (bits: number) =>
    pick([`${rm(bits)}, ${register(bits)}`, `${register(bits)}, ${rm(bits)}`, `${rm(bits)}, ${number(bits)}`]);
  const count = () => pick(['cl', 1, 8, 16, below(32)]);

  const plain: ((bits: number, wide: number) => string)[] = [
    (bits) => `${one('add adc sub sbb cmp and or xor test')} ${pair(bits)}`,
    (bits) => `${one('add sub cmp')} ${pair(bits)}`,
    (bits) => `mov ${pair(bits)}`,
    (bits) => `${one('inc dec neg not')} ${rm(bits)}`,
    (bits) => `${one('xchg xadd cmpxchg')} ${rm(bits)}, ${register(bits)}`,
    (bits) => `${one('mul imul')} ${rm(bits)}`,
    (_, wide) => `imul ${register(wide)}, ${rm(wide)}${pick(['', ', -3', `, ${number(wide)}`])}`,
    (bits) =>
      `or ecx, 0x40004040 ¦ and edx, ${pick([0, 0x0fff0fff])} ¦ and ecx, 0x7fff7f7f ¦ and ah, 15 ¦ ${one('div idiv')} ${REGISTERS[bits][1]}`,
    () => `mov ecx, ${number() | 2} ¦ sar eax, 1 ¦ cdq ¦ idiv ecx`,
    (bits) => `${one('shl shr sar rol ror rcl rcr')} ${rm(bits)}, ${count()}`,
    (_, wide) => `${one('shld shrd')} ${rm(wide)}, ${register(wide)}, ${count()}`,
    (_, wide) =>
      `${one('bt bts btr btc')} ${pick([`${rm(wide)}, ${below(64)}`, `${register(wide)}, ${register(wide)}`])}`,
    () => `movsx ecx, cl ¦ ${one('bt bts btr btc')} ${address()}, ${one('cx ecx')}`,
    (_, wide) => `${one('bsf bsr')} ${register(wide)}, ${rm(wide)}`,
    (_, wide) => `${one('movzx movsx')} ${register(wide)}, ${rm(wide === 32 ? pick([8, 16]) : 8)}`,
    (_, wide) => `lea ${register(wide)}, [${register(32)} ${pick(['', `+ ${register(32)} * 4`])} + ${number(15)}]`,
    () => `set${one(CONDITIONS)} ${rm(8)}`,
    (_, wide) => `cmov${one(CONDITIONS)} ${register(wide)}, ${rm(wide)}`,
    () => one('cbw cwde cwd cdq clc stc cmc lahf sahf nop salc xlatb daa aas'),
    () => `bswap ${register(32)}`,
    () => `and esi, 7 ¦ add [ebx + esi * 4 + 4], eax ¦ inc esi ¦ mov edx, [ebx + esi * 4]`,
    () =>
      `mov ${si}, ${bx} ¦ add ${si}, ${below(9)} ¦ mov [${si} + 2], eax ¦ lea ${di}, [${si} - 5] ¦ sub edx, [${di}]`,
    () => `mov ${pick([bx, bp])}, arena + ${4060 + below(72)}`,
    (_, wide) => `push ${pick([rm(wide), `${SIZE[wide]} ${number(wide)}`])} ¦ pop ${rm(wide)}`,
    () => `push ds ¦ pop ${one(`es ${ax}`)} ¦ mov dx, ss`,
    () => `push ${bp} ¦ mov ${bp}, ${sp} ¦ sub ${sp}, 12 ¦ mov [${bp} - 8], eax ¦ add edx, [${bp} - 10] ¦ leave`,
    () => `enter 8, ${below(2)} ¦ mov [${bp} - 4], ecx ¦ leave`,
    () => `pushf ¦ pop ${ax}`,
    (bits) => {
      const name = one('movs movs stos cmps lods scas');
      const prefix = name === 'cmps' || name === 'scas' ? one('repe repne ') : one('rep rep ');
      const pointers = `lea ${si}, [${bx} - ${below(90)}] ¦ lea ${di}, [${bp} - ${below(90)}]`;
      const filler = pick(['nop', 'mov eax, 0x07070707']);
      return `${pointers} ¦ ${filler} ¦ mov ecx, ${pick([0, 1, below(60)])} ¦ ${one('cld cld std')} ¦ ${prefix} ${name}${SIZE[bits][0]}`;
    },
    () =>
      `${one('movdqu movups')} xmm${below(3)}, ${address()} ¦ ${vector()} ¦ ${vector()} ¦ pmovmskb ${register(32)}, xmm${below(3)}`,
    () => `${vector()} ¦ ${one('movdqu movq movd movhps movlps')} ${address()}, xmm${below(3)}`,
  ];
  const vector = (): string => {
    const [first, second] = [`xmm${below(3)}`, `xmm${below(3)}`];
    const operation = one('pand pandn por pxor xorps pminub pmaxub movdqa movaps movq paddsw');
    const [lanes, halves] = [one('b w d'), one('bw wd dq qdq')];
    const family = pick([
      `${one('padd psub')}${one('b w d q')}`,
      `pcmp${one('eq gt')}${lanes}`,
      `punpck${one('l h')}${halves}`,
    ]);
    return pick([
      `${operation} ${first}, ${pick([second, '[arena + 4096]'])}`,
      `${family} ${first}, ${second}`,
      `${family} ${first}, ${second}`,
      `pshufd ${first}, ${second}, ${below(256)}`,
      `${one('psrldq pslldq')} ${first}, ${below(20)}`,
      `movd ${pick([`${first}, ${register(32)}`, `${register(32)}, ${first}`])}`,
      `${one('movq movlpd movhpd movd')} ${first}, ${address()}`,
    ]);
  };
  const simple = () => pick(plain)(pick([8, 16, 32, 32]), pick([16, 32]));

  /** The code of subroutine `level` calls only those after it. */
  const nested: ((inner: () => string, level: number, l: string) => string)[] = [
    (inner, _, l) => `j${one(CONDITIONS)} near ${l} ¦ ${inner()} ¦ ${l}:`,
    (inner, _, l) => `j${one(CONDITIONS)} near ${l} ¦ ${inner()} ¦ jmp near ${l}e ¦ ${l}: ${inner()} ¦ ${l}e:`,
    (_, __, l) =>
      `cmp ${pair(pick([8, 16, 32]))} ¦ j${one(CONDITIONS)} ${l} ¦ j${one(CONDITIONS)} ${l} ¦ not eax ¦ ${l}:`,
    (inner, _, l) => `mov ecx, 3 ¦ ${l}: push ${cx} ¦ ${inner()} ¦ pop ${cx} ¦ dec ${cx} ¦ jnz near ${l}`,
    (inner, _, l) =>
      `mov ecx, 2 ¦ push ${cx} ¦ jc near ${l}m ¦ pop ${cx} ¦ ${l}: push ${cx} ¦ ${inner()} ¦ ${l}m: ${simple()} ¦ pop ${cx} ¦ sub ${cx}, 1 ¦ jnz near ${l}`,
    (_, __, l) =>
      `and ecx, 7 ¦ ${one('jcxz jecxz')} ${l}e ¦ ${l}: adc al, dl ¦ ${one('loop loope loopne')} ${l} ¦ ${l}e:`,
    (_, __, l) =>
      `mov ecx, ${1 + below(12)} ¦ ${l}: push ${cx} ¦ ${simple()} ¦ ${simple()} ¦ pop ${cx} ¦ dec ${cx} ¦ jnz near ${l}`,
    (inner, _, l) => `pusha ¦ ${inner()} ¦ popa ¦ call ${l} ¦ ${l}: pop ${ax}`,
    (inner, _, l) => {
      const cases = Array.from({ length: 8 }, (_, i) => `${l}c${i % 5}`);
      tables.push(`${l}t: ${data} ${cases}`);
      const arms = cases
        .slice(0, 5)
        .map((name, i) => `${name}: ${i ? simple() : inner()} ${below(3) ? `¦ jmp near ${l}` : ''}`);
      return `movzx esi, al ¦ and esi, 7 ¦ jmp [${l}t + esi * ${word / 8}] ¦ ${arms.join(' ¦ ')} ¦ ${l}:`;
    },
    (_, level) => {
      const callee = `s${level + 1 + below(SUBROUTINES - level)}`;
      return pick([`call ${callee}`, `mov ${si}, ${callee} ¦ call ${si}`, 'call leaf', `push ${ax} ¦ call dropping`]);
    },
    () => pick(['call skipping ¦ nop', 'call abandoning', `mov ecx, ${pick([3, 3, 3, 600])} ¦ call recursive`]),
    (_, __, l) => (below(3) ? simple() : `mov [${l} + 1], al ¦ ${simple()} ¦ ${l}: mov dl, 0`),
    (_, __, l) => `${simple()} ¦ fnstcw [${l} - 2] ¦ mov edx, 0 ¦ ${l}:`,
    (_, __, l) => `inc byte [${l}] ¦ jmp ${l} + 1 ¦ ${l}: db 0`,
    () => (setting === 'kernel' ? pick(SYSTEM) : setting === 'dos' ? pick(REAL_MODE) : 'mov eax, 20 ¦ int 0x80'),
  ];
  const SYSTEM = [
    'mov eax, cr3 ¦ mov cr3, eax',
    'xor dword [table + 4 * 0x300], 0x1000 ¦ invlpg [0x300000] ¦ call 0x300000',
    'and byte [table + 4 * 0x302], ~0x61 ¦ invlpg [0x302000] ¦ add [0x301ffe], eax ¦ mov edx, [table + 4 * 0x302]',
    'mov [0x301001], al ¦ call 0x300000',
  ];
  const REAL_MODE = [
    'push cs ¦ call near distant',
    'mov ax, cs ¦ inc ax ¦ mov es, ax ¦ mov [es:bx], dx ¦ push ds ¦ pop es',
  ];
  const pieces = (many: number, level: number, depth = 0): string =>
    Array.from({ length: many }, () =>
      depth < 3 && below(4) === 0
        ? pick(nested)(() => pieces(1 + below(3), level, depth + 1), level, label())
        : simple(),
    ).join(' ¦ ');

  const main = [
    `mov esp, top - ${below(40)} ¦ mov ebx, arena + 4096 ¦ mov ebp, ebx ¦ push ds ¦ pop es`,
    ...(setting === 'kernel' ? [KERNEL_START] : []),
    `again: add eax, [seed] ¦ imul eax, 69069 ¦ inc eax ¦ mov [seed], eax ¦ ${pieces(length, 0)} ¦ jmp again`,
    ...Array.from(
      { length: SUBROUTINES - 1 },
      (_, i) => `s${i + 1}: ${pieces(length >> 2, i + 1)} ¦ ${one(`ret ret jmp`).replace('jmp', `jmp s${i + 2}`)}`,
    ),
    `s${SUBROUTINES}: ret`,
    `leaf: ${simple()} ¦ ${simple()} ¦ ret`,
    `dropping: ${simple()} ¦ ret ${word / 8}`,
    `skipping: pop ${si} ¦ inc ${si} ¦ push ${si} ¦ ret`,
    `abandoning: call .inner ¦ nop ¦ .inner: pop ${si} ¦ ret`,
    `recursive: dec ecx ¦ jz .end ¦ call recursive ¦ adc eax, ecx ¦ .end: ret`,
    `distant: ${simple()} ¦ retf`,
    ...tables,
    'seed: dd 1',
  ].join(' ¦ ');
  const storage = 'alignb 4096 ¦ arena: resb 8192 ¦ resb 4096 + 48 ¦ top: ¦ alignb 4096';
  if (setting === 'kernel') return kernelSource(main, { extra: `${HANDLERS} ¦ section .bss align=4096 ¦ ${storage}` });
  const source =
    setting === 'dos'
      ? `org 0x100 ¦ ${main} ¦ arena equ 0x8000 ¦ top equ 0xb030`
      : `section .code progbits alloc exec write ¦ global _start ¦ _start: ${main} ¦ section .bss align=4096 ¦ ${storage}`;
  return source.replaceAll(' ¦ ', '\n');
}

/** Paging, a timer that interrupts often, SSE, and two frames with a subroutine each, which a page leads to in turn. */
const KERNEL_START = `mov dword [0x300000], 0x90c301b2 ¦ mov dword [0x301000], 0x90c302b6 ¦ paging
gate 14, absent, 0x8e ¦ gate 0x20, tick, 0x8e ¦ mov eax, cr4 ¦ or eax, 0x200 ¦ mov cr4, eax
controller 0xfe ¦ send 0x43, 0x34 ¦ send 0x40, 211 ¦ send 0x40, 3 ¦ sti`;
const HANDLERS = `absent: or byte [table + 4 * 0x302], 1 ¦ add esp, 4 ¦ iret
tick: push eax ¦ add [arena + 4096], ecx ¦ mov al, 0x20 ¦ out 0x20, al ¦ pop eax ¦ iret`;
