import { describe, expect, it } from 'vitest';
import { formatValue } from '../../src/core/value.ts';
import { debugging } from './support.ts';

const SOURCES = {
  // The word of TAOCP 1.3.1's examples of LDA: - 80 3 5 4.
  mix: 'N EQU 7\nGO LDA W\n ENNX 0\n CMPA N\n HLT\n ORIG 2000\nW CON -80(0:2),3(3:3),5(4:4),4(5:5)\n END GO',
  mmix: ` LOC Data_Segment\n GREG @\nW OCTA #0123456789abcdef\nFlag BYTE 1\nOther BYTE 2\n LOC #100
n IS $1\nMain NEG n,0,2\n SET $2,9\n SET $3,8\n PREFIX Sub:\nn IS $2\nGo ADD n,n,0\n TRAP 0,:Halt,0`,
  ia32: 'org 0x100\nmain: mov dx, text\n mov ax, -2\n nop\n.last: ret\ntext: db "hi"\ncount: dd 70000',
};

async function afterThree(machine: keyof typeof SOURCES) {
  const { debug } = await debugging(machine, SOURCES[machine]);
  debug.goTo(3).finish();
  return debug;
}

it.each([
  ['mix', '1 + 2 * 3 - N', '0'],
  ['mix', '-7 / 2', '-3'],
  ['mix', '6 & 3 == 2', '1'],
  ['mix', '1 << 70 >> 68', '4'],
  ['mix', '0 && 1 / 0', '0'],
  ['mix', '#10 + 0x10', '32'],
  ['mix', 'rX', '-0'],
  ['mix', '-rX', '0'],
  ['mix', 'rX == 0', '1'],
  ['mix', '[W](0:2)', '-80'],
  ['mix', '[W](1:2)', '80'],
  ['mix', 'ra(4:4)', '5'],
  ['mix', '*W == rA', '1'],
  ['mix', '[2000](0:0)', '-0'],
  ['mix', 'CI == L', '1'],
  ['mix', 'pc + instructions', '6'],
  ['mmix', '$1', '18446744073709551614'],
  ['mmix', '$1 < 0 && $1 == -2', '1'],
  ['mmix', 'n', '9'],
  ['mmix', ':n == -2', '1'],
  ['mmix', 'Go == Sub:Go', '1'],
  ['mmix', 'byte[W+1]', '35'],
  ['mmix', 'wyde[W+3]', '17767'],
  ['mmix', '[W](8:8)', '239'],
  ['mmix', "'a'", '97'],
  ['ia32', 'ax', '65534'],
  ['ia32', '$ah', '255'],
  ['ia32', 'byte[ds:dx+1]', '105'],
  ['ia32', 'ds:dx == text', '1'],
  ['ia32', 'dword[count]', '70000'],
  ['ia32', '.last == pc', '1'],
])('on %s, %s is %s', async (machine, text, value) => {
  expect(formatValue((await afterThree(machine)).evaluate(text))).toBe(value);
});

it.each([
  ['', 'an expression is missing'],
  ['1 +', 'expected a number, symbol, register or [cell] at the end'],
  ['(1', 'expected ")" at the end'],
  ['1 2', 'expected an operator before "2"'],
  ['rI7', 'rI7 is neither a symbol nor a register; did you mean rI1?'],
  ['[4000]', 'there is no cell 4000'],
  ['rA(3:2)', '(3:2) is not a field'],
  ['1 % 0', 'division by zero'],
  ['1 << 9999', 'a shift is by 0 to 256 bits'],
  ['('.repeat(1001), 'at most 1000 characters'],
  ['('.repeat(1000), 'brackets nest at most 100 deep'],
  ['constructor', 'neither a symbol nor a register'],
])('expression %# is refused', async (text, message) => {
  const debug = await afterThree('mix');
  expect(() => debug.evaluate(text)).toThrow(message);
});

describe('set', () => {
  it('changes one field, and takes the names of a state', async () => {
    const debug = await afterThree('mix');
    debug.set('[W](0:2)', 7);
    debug.set('CI', 'G');
    expect(debug.machine.views(debug.evaluate('[W]'))[0].text).toBe('+ 00 07 03 05 04');
    expect(debug.evaluate('CI == G')).toBe(1n);
    expect(() => debug.set('rA(5:5)', 64)).toThrow('the field holds 0 to 63, not 64');
  });

  it('changes only the datum that a label names', async () => {
    const debug = await afterThree('mmix');
    debug.set('Flag', 200);
    expect(debug.evaluate('wyde[Flag]')).toBe(200n * 256n + 2n);
  });
});

it('a condition has the names of the line that it is on', async () => {
  const { debug } = await debugging('mmix', SOURCES.mmix);
  debug.breakpoints.add({ kind: 'address', address: BigInt(debug.evaluate('Sub:Go')) }, { condition: 'n == 9' });
  expect(debug.continue().finish().reason).toBe('breakpoint');
});
