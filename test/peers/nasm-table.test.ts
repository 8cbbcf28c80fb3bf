// The whole instruction table against nasm: the bytes of each line, and whether it is accepted, warned of or rejected.
// Each mnemonic meets every kind of operand, and not only those of its forms, so a form too many shows as well.
import { describe, expect, test } from 'vitest';
import { MNEMONICS, sizeName } from '../../src/machines/ia32/assembler/keywords.ts';
import { decode } from '../../src/machines/ia32/decoder.ts';
import { fixedShape } from '../../src/machines/ia32/forms.ts';
import { INSTRUCTIONS, unitInstructions } from '../../src/machines/ia32/instructions.ts';
import { build, hex } from '../nasm/support.ts';
import { byNasm, byUs, nasm, type Outcome } from './nasm-support.ts';

/** Every text made of one item from each list; a string is a list of one. */
const product = (...lists: (string | string[])[]): string[] =>
  lists.reduce((starts, list) => starts.flatMap((start) => [list].flat().map((item) => start + item)), ['']);

/** Each side of the limits of signed and unsigned bytes, words and doublewords, and of what sign extension makes short. */
const NUMBERS = `0 1 127 128 255 256 0x7fff 0x8000 0xff7f 0xff80 0xffff 0x10000 0x10001 0x3f800000 0x80000000 0xffffff7f
  0xffffff80 0xffffffff 0x100000000 -1 -128 -129 -256 -257 -0x8000 -0x8001 -0xff81 -0x10000 -0x10001 -0x80000001
  -0x100000001`.split(/\s+/);
const EDGES = [...NUMBERS, 'label'];
const SIZES = ['', 'byte ', 'word ', 'dword '];
const STRICT = product(['', 'strict '], SIZES);
const CONSTANTS = product(STRICT, EDGES);
const DISTANCES = ['', 'short ', 'near ', 'far '];
const TARGETS = ['$', '$-126', '$-127', '$+129', '$+130', '$+0x7000', '$+0x9000', '$+0x12345', '0x100', 'label'];

const REGISTERS = ['al', 'cl', 'bh', 'ax', 'dx', 'eax', 'ecx', 'es', 'cs', 'ss', 'ds', 'fs', 'gs', 'cr0', 'dr7', 'tr6'];
const MEMORY = [...product([...SIZES, 'qword ', 'far '], '[ebx]'), ...product(SIZES, '[0x1234]')];
const ANY = [...REGISTERS, ...MEMORY, '1', ...product(SIZES, '5')];
const DESTINATIONS = ['al', 'bh', 'ax', 'cx', 'eax', 'ecx', ...product(SIZES, '[ebx]')];
const PREFIXES = ['', 'o16 ', 'o32 ', 'a16 ', 'a32 ', 'lock ', 'rep ', 'repne ', 'es '];
/** By the number of operands. */
const USUAL = [
  [''],
  ['ax', 'ecx', 'bh', '[bx]', 'word [bx]', 'dword [ebx]', 'byte [5]', '5', '300', '$', '$+300', 'far [bx]', '1:2'],
  ['ax, cx', 'eax, 5', 'ax, [5]', 'ecx, [bx]', '[ebx], cx', 'byte [bx], 1', 'ax, es', 'es, ax', 'cx, cl'],
  ['ax, cx, 5', '[ebx], ecx, cl'],
];

function operandLists(name, forms): string[] {
  const most = Math.max(...forms.map(({ operands }) => operands.length));
  const has = (shape: RegExp) => forms.some(({ operands }) => operands.some((own) => shape.test(own)));
  const pairs = product(['ax', 'ecx', '[ebx]'], ', ', ['ax', 'ecx', '[ebx]']);
  const lists = ['', ...ANY, ...(most > 1 ? product(ANY, ', ', ANY) : product(['ax', '$'], ', ', ['cx', 'ecx', '1']))];
  if (most > 2) {
    lists.push(
      ...product(pairs, ', ', CONSTANTS),
      ...product(DESTINATIONS, ', ', DESTINATIONS, [', 5', ', cl', ', cx']),
    );
  }
  if (has(/imm/))
    lists.push(...product(most === 1 ? '' : name === 'enter' ? '1, ' : product(DESTINATIONS, ', '), CONSTANTS));
  if (name === 'out' || name === 'enter') lists.push(...product(CONSTANTS, ', ', ['al', 'eax', '1']));
  if (has(/^rel/)) lists.push(...product(STRICT, DISTANCES, TARGETS));
  if (has(/^ptr/)) {
    lists.push(...product(STRICT, DISTANCES, ['[bx]', 'bx', 'ebx', '1:2']));
    lists.push(...product(SIZES, ['1:', '0x10000:', '-1:'], SIZES, EDGES));
  }
  return lists;
}

const UNIT_REGISTERS = ['eax', 'cx', 'st0', 'st3', 'mm1', 'xmm2'];
const UNIT_OPERANDS = [...UNIT_REGISTERS, ...product([...SIZES, 'qword ', 'tword ', 'oword '], '[ebx]'), '5'];
const UNIT_LISTS = [['', 'ax', 'to st3', ...UNIT_OPERANDS], product(UNIT_OPERANDS, ', ', UNIT_OPERANDS)];
const EXAMPLES = { '+st': 'st5', st0: 'st0', ax: 'ax', imm8: '200', 'm:block': '[bx+si]' };

/** An operand of this shape in a register, and one in memory. */
function examplesOf(shape): string[] {
  const { bank, bytes } = fixedShape(shape) ?? {};
  const register = bank === 'general' ? 'edi' : bank && `${bank}6`;
  return EXAMPLES[shape] ?? [register, bytes && `${bank ? '' : sizeName(bytes)} [fs:ebp+ecx*2+5]`].filter(Boolean);
}

/** Each form of the x87, MMX and SSE with its own operands. Of the names with the same shapes, one meets all others. */
function unitLines(name, forms, met): string[] {
  const own = forms.flatMap(({ operands }) =>
    product(`${name} `, ...operands.flatMap((shape, i) => [i ? ', ' : '', examplesOf(shape)])),
  );
  const shapes = forms.map(({ operands }) => operands.join()).join(' ');
  if (met.has(shapes)) return own;
  met.add(shapes);
  const most = Math.max(...forms.map(({ operands }) => operands.length));
  const lists = most < 2 ? UNIT_LISTS[0] : [...UNIT_LISTS[0], ...product(UNIT_LISTS[1], most > 2 ? ', 5' : '')];
  return [...own, ...product(`${name} `, lists)];
}

/** An alias, like a condition other than z, has the forms of another name, so it gets only the usual operands. */
function tableLines(): string[] {
  const met = new Set();
  const [ofUnits, isInteger] = [new Set(unitInstructions()), (form) => !ofUnits.has(form)];
  return [...MNEMONICS].flatMap(([name, all]) => {
    const [forms, others] = [
      all.every(isInteger) ? all : all.filter(isInteger),
      all.filter((form) => !isInteger(form)),
    ];
    if (forms.length === 0) return unitLines(name, others, met);
    const isFirst = (forms[0].condition ?? 4) === 4 && met.size < met.add(forms).size;
    const usual = [...new Set(forms.flatMap(({ operands }) => USUAL[operands.length]))];
    return [
      ...product(PREFIXES, `${name} `, usual),
      ...(others.length > 0 ? unitLines(name, others, met) : []),
      ...(isFirst ? product(`${name} `, operandLists(name, forms)) : []),
    ];
  });
}

function addressLines(): string[] {
  const registers = ['', 'bx+', 'bp+', 'bp+si+', 'ebx+', 'ebp+', 'esp+', 'ecx*4+', 'ecx*2+', 'es:ebp+ecx*8+'];
  return product(['mov ax, ', 'lea ecx, ', 'a16 mov al, ', 'a32 mov al, '], '[', SIZES, registers, EDGES, ']');
}

type Departure = (line: string, ours: Outcome, theirs: Outcome, bits: 16 | 32) => boolean;

const rejects = (ours: Outcome, words: RegExp) => ours.verdict === 'rejects' && words.test(ours.message);
const lengthOf = ({ bytes }: Outcome, bits: 16 | 32) =>
  decode(Buffer.from(bytes.padEnd(32, '0'), 'hex'), 0, bits).length;

/** Where we differ on purpose. docs/machines/nasm.md lists the same. */
const DEPARTURES: Record<string, Departure> = {
  'nasm is silent when it cuts an address short': (line, ours, theirs) =>
    ours.bytes === theirs.bytes &&
    theirs.verdict === 'accepts' &&
    /label|\$/.test(line) &&
    /^\d+ does not fit/.test(ours.message),
  'nasm is silent when it cuts short the distance to a plain number': (line, ours, theirs) =>
    / (\d+|0x100)$/.test(line) &&
    (rejects(ours, /reaches from -128 to 127/) || (ours.bytes === theirs.bytes && /^the distance/.test(ours.message))),
  'nasm is silent when it cuts a displacement down to 0': (line, ours, theirs) =>
    line.includes('[') &&
    ours.bytes === theirs.bytes &&
    theirs.verdict === 'accepts' &&
    /becomes 0$/.test(ours.message),
  'after o16 or o32, nasm leaves a constant at the other size, so the processor misreads it': (
    line,
    ours,
    theirs,
    bits,
  ) =>
    /^o(16|32) /.test(line) &&
    ours.bytes?.length === 2 * lengthOf(theirs, bits) &&
    theirs.bytes.length !== ours.bytes.length,
  'nasm warns of the o16 or o32 that it obeys before push': (line, ours, theirs) =>
    /^o(16|32) push 5$/.test(line) && ours.bytes === theirs.bytes,
  'a prefix that contradicts its instruction is an error': (line, ours) =>
    /^[oa](16|32) /.test(line) && rejects(ours, /the prefix contradicts/),
  'nasm 2.16.01 does not know that xchg can be locked either way round': (line, ours, theirs) =>
    line.startsWith('lock xchg') && ours.bytes === theirs.bytes && /not lockable/.test(theirs.message),
  'the 80386 cannot load cs': (line, ours) => /^(mov cs,|pop cs$)/.test(line) && ours.verdict === 'rejects',
  'before a constant, nasm 2.16.01 refuses the size that the manual gives an operand': (line, ours, theirs) =>
    /^(cmpsd|pshuf\w+) .*word \[ebx\], 5$/.test(line) && ours.verdict !== theirs.verdict,
  'pextrw into memory came with SSE4': (line, ours) => /^pextrw (word )?\[/.test(line) && ours.verdict === 'rejects',
  'wait is an instruction, where nasm takes it for a prefix': (line) => /^\w+ f?wait $|^wait \ws$/.test(line),
};

describe.each([16, 32])('in %i-bit code', (bits) => {
  test('each line has the bytes and the verdict that nasm gives it', () => {
    const lines = [...new Set([...tableLines(), ...addressLines()])];
    const outcomes = byNasm(lines, bits);
    const departures = new Set();
    const differences = lines.flatMap((line, i) => {
      const [ours, theirs] = [byUs(line, bits, outcomes[i].offset), outcomes[i]];
      if (ours.verdict === theirs.verdict && ours.bytes === theirs.bytes) return [];
      const accepted = theirs.verdict !== 'rejects' || /^(cmpsd|pshuf)/.test(line);
      const reason = accepted && Object.keys(DEPARTURES).find((name) => DEPARTURES[name](line, ours, theirs, bits));
      if (!reason) return { line, ours, theirs };
      departures.add(reason);
      return [];
    });
    expect(differences.slice(0, 20)).toEqual([]);
    expect(Object.keys(DEPARTURES).filter((name) => !departures.has(name))).toEqual([]);
    const encodings = new Set(outcomes.map(({ bytes = '' }) => bytes));
    const met = new Set([...encodings].map((bytes) => decode(Buffer.from(bytes, 'hex'), 0, bits).form));
    const all = [...INSTRUCTIONS, ...unitInstructions()];
    expect(all.filter((form) => !form.duplicate && !form.shorthand && !met.has(form))).toEqual([]);
  });

  test('a constant that is defined further down gets the size that nasm gives it', () => {
    const starts = [
      'push ',
      'push word ',
      'push dword ',
      'add cx, ',
      'cmp eax, ',
      'imul cx, ',
      'shl ax, ',
      'db ',
      'dw ',
    ];
    const names = NUMBERS.map((_, i) => `n${i}`);
    const lines = [...product(starts, names), ...product('mov al, [', ['bx+', 'ebp+', 'ecx*2+'], names, ']')];
    const source = ['org 0x100', `bits ${bits}`, ...lines, ...NUMBERS.map((n, i) => `n${i} equ ${n}`), ''].join('\n');
    expect(hex(build(source).segments[0].bytes)).toBe(hex(nasm(source)));
  });
});
