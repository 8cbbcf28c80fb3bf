import { expect, test } from 'vitest';
import { example, keysOf, pictured, sketch } from './support.ts';

/** Nodes of one word, labelled by the keys of `links`, each with its place in that as its INFO. */
function mixList(links: Record<string, string>, code = '', more = '') {
  const nodes = Object.entries(links).map(([name, next], i) => `${name} CON ${i + 1}(INFO),${next}(LINK)`);
  const head = `INFO EQU 0:3\nLINK EQU 4:5\n* @list FIRST${more}\n ORIG 1000\nFIRST CON A\n`;
  // MIXAL has no future references in expressions, so each node is placed before the labels are used.
  const labels = Object.keys(links).map((name, i) => `${name} EQU ${1001 + i}\n`);
  const words = nodes.map((line) => line.replace(/^\w+/, ''));
  return pictured(
    'mix',
    `${labels.join('')}${head}${words.join('\n')}\n ORIG 100\nSTART NOP\n${code}\n HLT\n END START\n`,
  );
}

test('an insertion shows the new node aside, then sharing its successor, then in its place', async () => {
  const run = await mixList(
    { A: 'B', B: '0', C: '0' },
    ' ENT1 A\n ENT2 C\n LDA 0,1(LINK)\n STA 0,2(LINK)\n ST2 0,1(LINK)',
  );
  const at = (time: number) => run.goTo(time) && sketch(run.picture());
  expect(at(3)).toEqual(['1>2^FIRST^rI1', '2:null', '3:null^rI2']);
  expect(at(5)).toEqual(['1>2^FIRST^rI1', '2:null^rA', '3>2^rI2']);
  expect(at(6)).toEqual(['1>3^FIRST^rI1', '3>2^rI2', '2:null^rA']);
  expect(run.picture().nodes[0].boxes.map(({ mark }) => mark)).toEqual([undefined, 'written']);
});

test('a node of two words has a row for each, as the terms of a polynomial have in TAOCP 2.2.4', async () => {
  const source = 'ABC EQU 0:3\nLINK EQU 4:5\nP CON T\nT CON 7\n CON 1(ABC)\nS LD1 1,1(LINK)\n LDA 1,1(ABC)\n END S\n';
  const run = await pictured('mix', `* @list P, fields COEF=0 ABC\n* @list P, fields ABC\n${source}`);
  expect(run.picture(0)).toMatchObject({ fields: ['COEF', 'ABC', 'LINK'], rows: [0, 1, 1] });
  expect(run.picture(1)).toMatchObject({ rows: [0, 0] });
});

test('no node moves while a list is reversed, whatever the order of its addresses', async () => {
  const run = await pictured('mix', example('mix/list.mixal'));
  run.reach('REVERSE', 3);
  expect(sketch(run.picture())).toEqual(['26:null^FIRST', '31>26^Q^R', '41>53^P', '53>59', '59:null']);
  run.goTo(0);
  run.reach('REVERSE');
  while (run.debug.step().finish().reason === 'done') expect(keysOf(run.picture())).toBe('26 31 41 53 59');
  expect(sketch(run.picture()).at(-1)).toBe('59>53^FIRST^Q^R');
});

test('a register that only holds a part of the list keeps it in the picture', async () => {
  const run = await mixList({ A: 'B', B: 'C', C: '0' }, ' ENTX B\n STZ A(LINK)\n ENTX 0');
  run.goTo(3);
  expect(sketch(run.picture())).toEqual(['1:null^FIRST', '2>3^rX', '3:null']);
  run.goTo(4);
  expect(sketch(run.picture())).toEqual(['1:null^FIRST', '!2>3', '!3:null']);
});

test.each([
  ['a ring', { A: 'C', B: 'A', C: 'B' }, '', ['1>3^FIRST', '3>2', '2>1']],
  ['a loop at the end', { A: 'B', B: 'B' }, '', ['1>2^FIRST', '2>2']],
  ['a link beyond memory', { A: '4001' }, '', ['1:wild^FIRST']],
  ['a link into the code', { A: '100' }, '', ['1:wild^FIRST']],
  ['another Λ', { A: 'B', B: '4095' }, ', null 4095', ['1>2^FIRST', '2:null']],
])('%s', async (_, links, more, expected) => {
  expect(sketch((await mixList(links, '', more)).picture())).toEqual(expected);
});

test('a long list is cut, but a pointer far along it is shown', async () => {
  const links = Object.fromEntries(
    Array.from({ length: 200 }, (_, i) => [i ? `N${i}` : 'A', i < 199 ? `N${i + 1}` : '0']),
  );
  const run = await mixList(links, ' ENT1 N150\n LDA 0,1(INFO)');
  run.goTo(2);
  const nodes = sketch(run.picture());
  expect([nodes[39], nodes[40], nodes.length, run.picture().notes]).toEqual([
    '40:more',
    '151>152^rI1',
    48,
    ['only 48 nodes are shown'],
  ]);
});

test('a tree stands in symmetric order, with the threads that the sign marks', async () => {
  const run = await pictured('mix', example('mix/tree.mixal').replace(/, pointers.*/, ', pointers none=0'));
  run.reach('INSERT', 5);
  expect(sketch(run.picture())).toEqual([':null14~26', '>1426>41', ':null41~53', '>2653>84^ROOT', ':null84:null']);
  expect(run.picture().nodes.map(({ depth }) => depth)).toEqual([2, 1, 2, 0, 1]);
});

test('no node changes its column during a rotation', async () => {
  const run = await pictured(
    'ia32',
    `KEY equ 0
LEFT equ 4
RIGHT equ 8
section .data
root: dd y ; @tree root
y: dd 4, x, c
x: dd 2, a, b
a: dd 1, 0, 0
b: dd 3, 0, 0
c: dd 5, 0, 0
section .text
global _start
_start: mov esi, [root]
 mov edi, [esi+LEFT]
 mov eax, [edi+RIGHT]
 mov [esi+LEFT], eax
 mov [edi+RIGHT], esi
 mov [root], edi`,
  );
  const levels = [0, 1, 2, 3, 4, 5, 6].map((time) => {
    run.goTo(time);
    expect(keysOf(run.picture())).toBe('1 2 3 4 5');
    return run
      .picture()
      .nodes.map(({ depth }) => depth)
      .join('');
  });
  expect(levels).toEqual(['21201', '21201', '21201', '21201', '21201', '21101', '10212']);
});

test('MMIX: sizes come from the instructions, links count from a base, and an odd one is a thread', async () => {
  const run = await pictured(
    'mmix',
    `LLINK IS 0\nRLINK IS 4\nKEY IS 8\n LOC Data_Segment\nb GREG @\nRoot TETRA 4\n TETRA 16,0,7\n TETRA 0,5,-3\n LOC #100
Main LDTU $1,$0,LLINK\n LDTU $1,$0,RLINK\n LDT $1,$0,KEY\n% @tree Root, base Data_Segment\n`,
  );
  expect(sketch(run.picture())).toEqual([':null-3~7', '>-37:null^Root']);
});

test('a doubly linked ring in the middle of a deletion', async () => {
  const run = await pictured('mmix', example('mmix/list.mms').replace('as characters', 'as characters, pointers p'));
  run.reach('Round');
  while (run.picture().nodes[2].boxes[2].link.at === 3) run.debug.step().finish();
  expect(sketch(run.picture())).toEqual(['>E*>A', '>*A>B', '>AB>D', '>BC>D^p', '>CD>E', '>DE>*']);
  while (run.debug.step().finish().reason === 'done')
    expect(keysOf(run.picture())).toMatch(/^\*( A)?( B)?( C)?( D)?( E)?$/);
});

test('tags tell threads from links', async () => {
  const text =
    ' ORIG 1000\nA CON 1(1:1),1001(2:3)\n CON 2(1:1),1000(4:5)\n ORIG 1010\n CON 0\n CON -1\nS HLT\n END S\n';
  const run = await pictured('mix', `* @tree &A, links 2:3 4:5, fields 1:1, tags 10\n${text}`);
  expect(sketch(run.picture())).toEqual([':null2~1', '>21:null']);
});

test.each(['mix/list.mixal', 'mmix/tree.mms', 'mix/heapsort.mixal'])(
  '%s is the same at a moment however it was reached',
  async (path) => {
    const [stepped, rewound] = await Promise.all([0, 1].map(() => pictured(path.split('/')[0], example(path))));
    rewound.debug.continue().finish();
    const end = rewound.debug.time;
    const times = [0.2, 0.5, 0.8, 1].map((share) => Math.floor(share * end));
    const forward = times.map(
      (time) => stepped.goTo(time - 1) && stepped.picture() && stepped.goTo(time) && stepped.picture(),
    );
    expect(times.toReversed().map((time) => rewound.goTo(time) && rewound.picture())).toEqual(forward.toReversed());
    expect([rewound.debug.time, rewound.debug.furthest, stepped.debug.profile()]).toEqual([
      times[0],
      end,
      rewound.goTo(end) && rewound.debug.profile(),
    ]);
  },
);

test('the description says all that the picture shows', async () => {
  const run = await mixList({ A: 'B', B: '4001' }, ' LD1 A(LINK)', ', pointers P=rI1 Q=rI2');
  run.goTo(2);
  expect(run.picture().description).toBe(
    'List FIRST, with 2 nodes. FIRST points to 1001. P points to 1002. Node 1001: INFO is 1, LINK leads to 1002 (just read). ' +
      'Node 1002: INFO is 2, LINK is 4001, which is no node. Q = Λ.',
  );
});
