// Seeded random Linux programs. After each piece the program pushes its flags and registers, having cleared the flags
// that the manual leaves undefined. At the end it prints its data and its stack.

const [CF, PF, AF, ZF, SF, OF] = [0x1, 0x4, 0x10, 0x40, 0x80, 0x800];
const STATUS = CF | PF | AF | ZF | SF | OF;
export const RECORD_BYTES = 36;
export const ARENA_BYTES = 512;

const REGISTERS: Record<number, string[]> = {
  8: ['al', 'cl', 'dl', 'bl', 'ah', 'ch', 'dh', 'bh'],
  16: ['ax', 'cx', 'dx', 'bx', 'bp', 'si', 'di'],
  32: ['eax', 'ecx', 'edx', 'ebx', 'ebp', 'esi', 'edi'],
};
const SIZE: Record<number, string> = { 8: 'byte', 16: 'word', 32: 'dword' };
const CONDITIONS = 'o no b ae e ne be a s ns p np l ge le g'.split(' ');
const EDGES = [0, 1, 2, 9, 0x7f, 0x80, 0x99, 0xff, 0x7fff, 0x8000, 0xffff, 0x7fffffff, 0x80000000, 0xffffffff];

export function randomProgram(seed: number, count: number) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state >>> 16;
  };
  const below = (n: number) => next() % n;
  const pick = <T>(items: readonly T[]) => items[below(items.length)];
  const one = (words: string) => pick(words.split(' '));
  const number = (bits = 32) => (below(2) ? pick(EDGES) : next() * 0x10000 + next()) % 2 ** bits;
  const register = (bits: number) => pick(REGISTERS[bits]);

  /** The lines that must come before the piece being made. */
  let setup: string[] = [];
  /** ECX and EAX are left alone, since pieces set them. */
  const address = () => {
    const base = one('ebx ebp');
    const index = one('esi edi');
    const offset = 64 + below(256);
    setup.push(`mov ${base}, arena + ${offset}`, `mov ${index}, ${below(15) - 7}`);
    const scaled = `${index}*${one('1 2 4 8')}`;
    const forms = [`arena + ${offset}`, base, `${base} - 7`, `${base} + ${scaled}`, `${base} + ${scaled} + 129`];
    return `[${one('es: ss: ds:   ')}${pick([...forms, `arena + ${offset} + ${scaled}`])}]`;
  };
  const rm = (bits: number) => (below(3) ? register(bits) : `${SIZE[bits]} ${address()}`);
  const pair = (bits: number) =>
    pick([
      () => `${rm(bits)}, ${register(bits)}`,
      () => `${register(bits)}, ${rm(bits)}`,
      () => `${rm(bits)}, ${number(bits)}`,
    ])();
  const shiftCount = (limit: number) => {
    const amount = pick([0, 1, 1, below(limit), below(limit)]);
    setup.push(`mov cl, ${amount + 32 * below(8)}`);
    return [amount, below(2) ? 'cl' : amount] as const;
  };

  /** Each gives its code, and the flags that it leaves undefined. */
  const makers: ((bits: number, wide: number, label: string) => [string, number])[] = [
    (bits) => [`${one('add adc sub sbb cmp mov')} ${pair(bits)}`, 0],
    (bits) => [`${one('add sub cmp')} ${pair(bits)} | ${one('adc sbb')} ${register(bits)}, ${register(bits)}`, 0],
    (bits) => [`${one('and or xor test')} ${pair(bits)}`, AF],
    (bits) => [`${one('inc dec neg not')} ${rm(bits)}`, 0],
    (bits) => [`xchg ${rm(bits)}, ${register(bits)}`, 0],
    (bits) => [`lock ${one('add sbb')} ${address()}, ${register(bits)}`, 0],
    (bits) => [`${one('mul imul')} ${rm(bits)}`, STATUS & ~(CF | OF)],
    (_, wide) => [`imul ${register(wide)}, ${rm(wide)}${pick(['', ', -3', `, ${number(wide)}`])}`, STATUS & ~(CF | OF)],
    (bits) => {
      const [high, divisor] = [{ 8: 'ah', 16: 'dx', 32: 'edx' }[bits], REGISTERS[bits][1]];
      const magnitude = (number(bits - 1) | 4) >>> 0;
      const sign = one('+ -');
      return pick<[string, number]>([
        [`mov ${divisor}, ${2 * magnitude + 1} | mov ${high}, ${number() % (2 * magnitude)} | div ${divisor}`, STATUS],
        [
          `mov ${divisor}, ${sign}${magnitude} | mov ${high}, ${one('+ -')}${number() % (magnitude >> 2)} | idiv ${divisor}`,
          STATUS,
        ],
      ]);
    },
    (bits) => {
      const [amount, operand] = shiftCount(bits);
      return [`${one('shl shr sar')} ${rm(bits)}, ${operand}`, amount === 0 ? 0 : amount === 1 ? AF : AF | OF];
    },
    (bits) => {
      const [amount, operand] = shiftCount(32);
      return [`${one('rol ror rcl rcr')} ${rm(bits)}, ${operand}`, amount > 1 ? OF : 0];
    },
    (_, wide) => {
      const [amount, operand] = shiftCount(wide);
      return [`${one('shld shrd')} ${rm(wide)}, ${register(wide)}, ${operand}`, amount > 1 ? AF | OF : amount * AF];
    },
    (_, wide) => {
      const operands = pick([`${rm(wide)}, ${below(256)}`, `${rm(wide)}, ${REGISTERS[wide][1]}`]);
      setup.push(`mov ecx, ${below(128) - 64}`);
      return [`${one('bt bts btr btc')} ${operands}`, STATUS & ~CF];
    },
    (_, wide) => [`${one('bsf bsr')} ${register(wide)}, ${rm(wide)}`, STATUS & ~ZF],
    (_, wide) => [`${one('movzx movsx')} ${register(wide)}, ${rm(wide === 32 ? pick([8, 16]) : 8)}`, 0],
    (_, wide) => {
      const sum = pick([`${register(32)} + ${register(32)}*${one('1 2 4 8')}`, one('bx+si bp+di bx di'), 'esp']);
      return [`lea ${register(wide)}, [${sum} + ${number(15)}]`, 0];
    },
    () => [one('cbw cwde cwd cdq clc stc cmc lahf sahf nop salc'), 0],
    () => [one('daa das'), OF],
    () => [one('aaa aas'), STATUS & ~(AF | CF)],
    () => [`${one('aam aad')} ${pick([10, 1 + below(255)])}`, OF | AF | CF],
    (bits) => [`${one('cmp add sub')} ${pair(bits)} | set${pick(CONDITIONS)} ${register(8)}`, 0],
    (bits, _, label) => [
      `cmp ${pair(bits)} | j${pick(CONDITIONS)} ${one('short near')} ${label} | not eax | ${label}:`,
      0,
    ],
    (_, __, label) => [`j${pick(CONDITIONS)} ${label} | not eax | ${label}:`, 0],
    (_, __, label) => [
      `mov ecx, ${pick([0, 1, 2, 0x10000, 0x10001])} | ${one('loop loope loopne')} ${label}, ${one('cx ecx')} | not eax | ${label}: ${one('jcxz jecxz')} ${label}z | not edx | ${label}z:`,
      0,
    ],
    (bits) => {
      const name = one('movs cmps stos lods scas');
      const prefix = name === 'cmps' || name === 'scas' ? one('repe repne ') : one('rep ');
      const pointers = `mov esi, arena + ${200 + below(40)} | mov edi, arena + ${200 + below(40)}`;
      return [`${pointers} | mov ecx, ${below(12)} | ${one('cld std')} | ${prefix} ${name}${SIZE[bits][0]}`, 0];
    },
    () => [`mov ebx, arena | xlatb`, 0],
    (_, wide) => [`push ${pick([rm(wide), `${SIZE[wide]} ${number(wide)}`])} | pop ${register(wide)}`, 0],
    (_, wide) => [`push ${register(wide)} | pop ${rm(wide)}`, 0],
    () => ['push eax | push esp | pop dword [esp] | pop edx', 0],
    (_, wide) => [`pusha${SIZE[wide][0]} | not eax | neg ebp | popa${SIZE[wide][0]}`, 0],
    () => [`push ${number() & STATUS} | popfd`, 0],
    () => [`mov ebp, arena + 256 | enter ${4 * below(9)}, ${below(5)} | mov eax, [ebp] | mov edx, esp | leave`, 0],
    () => [`push ${register(32)} | ${pick(['call callee', 'mov edx, callee | call edx', 'call [pointer]'])}`, 0],
    (_, __, label) => [`mov [${label} + 1], ${register(32)} | ${label}: mov edx, 0`, 0],
  ];

  const pieces = Array.from({ length: count }, (_, i) => {
    setup = [`mov ${register(32)}, ${number()}`, `mov ${register(32)}, ${number()}`];
    const [code, undefinedFlags] = pick(makers)(pick([8, 16, 32, 32]), pick([16, 32]), `piece${i}`);
    const cleaning = undefinedFlags ? [`pushfd | and dword [esp], ~${undefinedFlags} | popfd`] : [];
    return [...setup, code, ...cleaning].join(' | ');
  });
  const source = [
    'section .data',
    `pointer: dd callee | arena: dd ${Array.from({ length: ARENA_BYTES / 4 }, () => number())}`,
    `section .bss | resb 256 | records: resb ${count * RECORD_BYTES} | top:`,
    // qemu starts an instruction again when it stores to a page of code, and RCL and RCR have then changed the flags.
    'section .code progbits alloc exec write align=4096 | global _start',
    'callee: add eax, [esp + 4] | ret 4',
    `_start: mov esp, top | ${REGISTERS[32].map((name) => `xor ${name}, ${name}`).join(' | ')}`,
    ...pieces.map((piece) => `${piece} | pushfd | pushad`),
    `mov eax, 4 | mov ebx, 1 | mov ecx, records | mov edx, top - records | int 0x80`,
    `mov eax, 4 | mov ecx, arena | mov edx, ${ARENA_BYTES} | int 0x80`,
    'mov eax, 1 | xor ebx, ebx | int 0x80',
  ];
  return { pieces, source: `${source.join('\n').replaceAll(' | ', '\n')}\n` };
}
