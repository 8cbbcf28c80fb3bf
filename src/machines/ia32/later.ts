// Instructions that this machine does not run: how to tell them by opcode and by name, and what to say about them.

export type Family = 'system' | 'x87' | 'mmx' | 'sse' | 'newer';

const REASONS: Readonly<Record<Family, string>> = {
  system: 'a system instruction: protected-mode system programming and paging come later',
  x87: 'an x87 floating-point instruction: the x87 comes later',
  mmx: 'an MMX instruction: MMX comes later',
  sse: 'an SSE instruction: SSE comes later',
  newer: 'an instruction of the 80486 or a newer processor, and this machine is an 80386',
};

/** A sentence such as "fld is an x87 floating-point instruction: the x87 comes later". */
export function laterMessage(subject: string, family: Family): string {
  return `${subject} is ${REASONS[family]}`;
}

/** First and last opcode, the family, and whether a ModR/M byte and an immediate byte follow. The first match counts. */
// biome-ignore format: related ranges share a line
const OPCODES: readonly (readonly [number, number, Family, ('modrm' | 'modrm+byte')?])[] = [
  [0xd8, 0xdf, 'x87', 'modrm'],
  [0x0f08, 0x0f09, 'system'], [0x0f30, 0x0f30, 'system'], [0x0f32, 0x0f33, 'system'],
  [0x0f05, 0x0f05, 'newer'], [0x0f31, 0x0f31, 'newer'], [0x0f34, 0x0f35, 'newer'], [0x0fa2, 0x0fa2, 'newer'],
  [0x0fc8, 0x0fcf, 'newer'], [0x0f19, 0x0f1f, 'newer', 'modrm'], [0x0f40, 0x0f4f, 'newer', 'modrm'],
  [0x0fb0, 0x0fb1, 'newer', 'modrm'], [0x0fb8, 0x0fb8, 'newer', 'modrm'], [0x0fc0, 0x0fc1, 'newer', 'modrm'],
  [0x0fc7, 0x0fc7, 'newer', 'modrm'],
  [0x0f10, 0x0f18, 'sse', 'modrm'], [0x0f28, 0x0f2f, 'sse', 'modrm'], [0x0f38, 0x0f38, 'sse'], [0x0f3a, 0x0f3a, 'sse'],
  [0x0f50, 0x0f5f, 'sse', 'modrm'], [0x0f7c, 0x0f7d, 'sse', 'modrm'], [0x0fae, 0x0fae, 'sse', 'modrm'],
  [0x0fc3, 0x0fc3, 'sse', 'modrm'], [0x0fc2, 0x0fc6, 'sse', 'modrm+byte'],
  [0x0f70, 0x0f73, 'mmx', 'modrm+byte'], [0x0f77, 0x0f77, 'mmx'], [0x0f60, 0x0f76, 'mmx', 'modrm'],
  [0x0f7e, 0x0f7f, 'mmx', 'modrm'], [0x0fd0, 0x0ffe, 'mmx', 'modrm'],
];

export function laterOpcode(opcode: number): { family: Family; follows?: 'modrm' | 'modrm+byte' } | undefined {
  const range = OPCODES.find(([first, last]) => first <= opcode && opcode <= last);
  return range && { family: range[2], follows: range[3] };
}

const NAMES: readonly (readonly [RegExp, Family])[] = [
  [/^fi?(add|sub|subr|mul|div|divr|com|ld|st|stt)p?$|^fu?com(i|ip|p|pp)?$|^fcmov\w+$|^fb(ld|stp)$/, 'x87'],
  [/^fld(1|z|pi|l2e|l2t|lg2|ln2|cw|env)$|^fn?(init|clex|stsw|stcw|stenv|save)$|^f(inc|dec)stp$/, 'x87'],
  [
    /^f(abs|chs|sqrt|sin|cos|sincos|pa?tan|prem1?|rndint|scale|xtract|2xm1|yl2x(p1)?|tst|xam|xch|free|rstor|nop)$/,
    'x87',
  ],
  [/^(emms|mov[dq]|p(add|sub)(u?s)?[bwdq]|pmul[lh]w|pmaddwd|pcmp(eq|gt)[bwd]|p(andn?|x?or))$/, 'mmx'],
  [/^(ps(ll|rl|ra)[wdq]|pack[su]s(wb|dw)|punpck[lh](bw|wd|dq))$/, 'mmx'],
  [/^(add|sub|mul|div|sqrt|rcp|rsqrt|min|max|andn?|x?or|cmp\w*|u?comi|shuf|unpck[lh]|hadd|mov\w*)[sp][sd]$/, 'sse'],
  [/^(cvt\w+2\w+|movdq[au]|pshuf\w+|pmov\w+|p(min|max|avg|insr|extr)\w+|(ld|st)mxcsr|[slm]fence|prefetch\w+)$/, 'sse'],
  [/^(invd|wbinvd|invlpg|rdmsr|wrmsr|rdpmc)$/, 'system'],
  [
    /^(bswap|xadd|cmpxchg(8b)?|cpuid|rdtsc|cmov\w{1,3}|sysenter|sysexit|popcnt|[lt]zcnt|rdrand|pause|endbr32)$/,
    'newer',
  ],
  [
    /^(ud[012]|int1|icebp|rsm|rdtscp|cdqe|cqo|(movs|stos|lods|scas|cmps|pushf|popf|iret)q|sysret|vzero(all|upper))$/,
    'newer',
  ],
];

/** The family of a register, in lower case, that the 80386 lacks. */
export function laterRegister(name: string): Family | undefined {
  return /^st[0-7]$/.test(name) ? 'x87' : /^mm[0-7]$/.test(name) ? 'mmx' : /^xmm[0-7]$/.test(name) ? 'sse' : undefined;
}

/** The family of a mnemonic, in lower case, that is not in the table. */
export function laterMnemonic(mnemonic: string): Family | undefined {
  return NAMES.find(([pattern]) => pattern.test(mnemonic))?.[1];
}
