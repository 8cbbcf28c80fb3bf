// A call that a macro makes belongs to the line that uses the macro, and a change keeps the radix of its place.
import { expect, test } from 'vitest';
import { framesOf as editorFrames } from '../../src/editor/dap/frames.ts';
import { framesOf, inspect, registersOf } from '../../web/worker/describe.ts';
import { replies } from './prompt.ts';
import { debugging } from './support.ts';

// biome-ignore format: the line that uses the macro is marked by its operand SUB
const CALLS = [
  ['mix', 'p.mixal', 'GO MACR TO| JMP TO| ENDM|S GO SUB| HLT|SUB STJ X| NOP|X JMP *| END S'],
  ['ia32', 'p.asm', '%macro GO 1| call %1|%endmacro|global _start|_start: GO SUB| hlt|SUB: nop| nop| ret'],
  ['ia32', 'p.s', '.macro GO to| call \\to|.endm|.globl _start|_start: GO SUB| hlt|SUB: nop| nop| ret'],
  ['i8080', 'p.a80', ' ORG 100H|GO MACRO TO| CALL TO| ENDM| GO SUBR| HLT|SUBR: NOP| NOP| RET| END'],
  ['pdp11', 'p.mac', ' .MACRO GO TO| JSR PC,TO| .ENDM|S: MOV #700,SP| GO SUBR| HALT|SUBR: NOP| NOP| RTS PC| .END S'],
  ['s360', 'p.bal', ' MACRO| GO &TO| BAL 11,&TO| MEND|P CSECT| USING P,15| GO SUB| BR 14|SUB LR 1,1| LR 1,1| BR 11| END P'],
  ['cdc6600', 'p.compass', '  IDENT P|  ENTRY S|GO MACRO TO|  RJ TO|  ENDM|S GO SUB|  PS|SUB DATA 0|  SB1 1|  SB1 1|  EQ SUB|  END S'],
];

test.each(CALLS)('on %s, in %s, the caller has the line that uses the macro', async (machine, file, text) => {
  const lines = text.split('|');
  const [source, used] = [`${lines.join('\n')}\n`, lines.findIndex((line) => line.includes('GO SUB')) + 1];
  const [, , trace] = await replies({ [file]: source }, ['start', 'stepi 2', 'backtrace']);
  expect(trace).toMatch(new RegExp(`#1 +\\S+ +${file}:${used} at .*\\n +by way of the macro line ${file}:\\d\\n`));
  if (file === 'p.s') return;
  const { debug } = await debugging(machine, source);
  debug.step('forward', 2).finish();
  expect(framesOf(debug.machine).frames[1].place.line).toBe(used);
  expect(editorFrames(debug.machine, 0).flatMap(({ depth, line }) => (depth === 1 ? line.line : []))).toEqual([used]);
});

const MASKS = ' LOC Data_Segment\n GREG @\n LOC #100\nMain PUT rA,64\n SETH $3,#2000\n SET $2,5\n TRAP 0,Halt,0\n';

test('the panels have a mask and a base address in hexadecimal, and a number in decimal however large', async () => {
  const { debug } = await debugging('mmix', MASKS);
  debug.step('forward', 3).finish();
  const shown = Object.fromEntries(
    registersOf(debug.machine, new Map(), []).map(({ name, text, aside }) => [name, [text, aside]]),
  );
  expect([shown.rA, shown.rQ, shown.$254, shown.$3, shown.$2]).toEqual([
    ['#40', undefined],
    ['#0', undefined],
    ['#2…000', undefined],
    ['2305…952', '#2…000'],
    ['5', undefined],
  ]);
  expect(inspect(debug.machine, { register: 'rA' }).text).toBe('#40');
});

test('so has a change at the prompt', async () => {
  const [, mask, number] = await replies({ 'p.mms': MASKS }, ['start', 'stepi', 'stepi']);
  expect(mask).toContain('rA: #0 → #40');
  expect(number).toContain(`$3: 0 → ${2n ** 61n} (#2000000000000000)`);
});
