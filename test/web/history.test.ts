import { describe, expect, test, vi } from 'vitest';
import { newProject } from '../../src/project/project.ts';
import { type Moment, momentSuffix, readMoment, splitFragment } from '../../web/project/moment.ts';
import type { MachineView } from '../../web/view.ts';
import { Journal, MOST_MARKS } from '../../web/worker/journal.ts';
import { RunService } from '../../web/worker/run-service.ts';

async function load(machine: string, name: string, text: string) {
  let view: MachineView;
  const service = new RunService((event) => {
    view = event.view ?? view;
  });
  await service.load(newProject(machine, [{ name, text }]), { breakpoints: [], watches: [] }, true);
  const settled = () => vi.waitUntil(() => view.status !== 'running' && view, { interval: 2, timeout: 20_000 });
  const run = () => {
    service.move({ kind: 'run' });
    return settled();
  };
  const reach = async (moment: Moment) => {
    await service.reach(moment);
    return settled();
  };
  return { service, run, reach, view: () => view };
}

const mix = (text: string) => load('mix', 'a.mixal', text);
const printed = ({ transcript }: MachineView) => transcript.passages.map(({ text }) => text).join('');
const register = ({ registers }: MachineView, name: string) => registers.find((one) => one.name === name)?.text;

const COUNT = 'S ENT1 100\nL INCA 2 two more\n DEC1 1\n J1P L\n OUT T(19)\n HLT\nT ALF DONE\n END S\n';
const ECHO = 'S IN 100(19)\n JBUS *(19)\n OUT 100(19)\n JBUS *(19)\n INC1 1\n JMP S\n END S\n';

test('the steps around the present have their lines and changes, and listing them leaves the run as it was', async () => {
  const { service, run, view } = await mix(COUNT);
  await run();
  expect((await service.steps())?.slice(-2)).toMatchObject([
    { number: 302, location: '5', text: 'OUT T(19)' },
    { number: 303, location: '6', text: 'HLT' },
  ]);
  service.seek(4);
  const before = view();
  const steps = (await service.steps()) ?? [];
  expect(steps.map(({ number }) => number)).toEqual(Array.from({ length: 24 }, (_, i) => i + 1));
  expect(steps[4]).toMatchObject({ location: '2', text: 'L INCA 2 two more', outcome: 'rA: 2 → 4' });
  service.showMemory({});
  expect(view()).toEqual(before);
  expect(printed(await run())).toBe('DONE\n');
});

test.each([
  [
    'mix',
    'a.mixal',
    'S ENTA 5\n STA X\n STA X+1\n STA 3000\n HLT\nX CON 0\n CON 0\n END S\n',
    ['X', '[X+1]', '[3000]'],
  ],
  [
    'mmix',
    'a.mms',
    ' LOC #200\nX OCTA 0\nA TETRA 0\nB TETRA 0\n GREG X\n LOC #100\nMain SET $0,5\n STO $0,X\n STT $0,B\n TRAP\n',
    ['X', expect.stringMatching(/^\[#0*208\]$/)],
  ],
])('on %s, a changed cell goes by its label, unless it has none to itself', async (machine, name, text, names) => {
  const { service, run } = await load(machine, name, text);
  await run();
  const stores = (await service.steps())?.slice(1, -1);
  expect(stores?.map(({ outcome }) => outcome.split(':')[0])).toEqual(names);
});

test('after a run, memory shows the data that has changed, and not the exit of a subroutine', async () => {
  const { run } = await mix('S JMP F\n HLT\nF STJ 9F\n STJ X\n9H JMP *\n ORIG 500\nX CON 0\n END S\n');
  expect((await run()).memory.rows.map(({ labels }) => labels)).toContain('X');
});

test('memory does not follow the word after a halt, as if that were an instruction', async () => {
  const { run } = await mix('S HLT\nX ALF HELLO\n END S\n');
  expect((await run()).memory.rows.map(({ labels }) => labels)).toContain('X');
});

test('a program for another machine is answered with the menu, and not with an option', async () => {
  await expect(mix(' LOC #100\nMain SET $1,3\n TRAP 0,Halt,0\n')).rejects.toThrow('choose MMIX in the Machine menu');
});

describe('marks', () => {
  // Three rounds of 1 + 2 * 500 + 5 instructions, the last of which writes, and two that repeat.
  const X86 = `global _start\nsection .text\n_start: mov esi,3\nround: mov ecx,500\nspin: dec ecx\n jnz spin
 mov eax,4\n mov ebx,1\n mov ecx,_start\n mov edx,1\n int 0x80\n dec esi\n jnz round\n mov eax,1\n int 0x80\n`;
  const MMIX = ` LOC #100\nMain SET $1,3\n1H SET $2,500\n2H SUB $2,$2,1\n PBP $2,2B\n SWYM\n SWYM\n SWYM\n GETA $255,T
 TRAP 0,Fputs,StdOut\n SUB $1,$1,1\n PBP $1,1B\n TRAP 0,Halt,0\nT BYTE "x",0\n`;

  test.each([
    ['ia32', 'a.asm', X86],
    ['mmix', 'a.mms', MMIX],
  ])('on %s, one for output lies near it, and leads to just after the instruction that prints', async (...program) => {
    const { service, run, view } = await load(...(program as [string, string, string]));
    const { marks } = await run();
    expect(marks).toHaveLength(3);
    for (const [i, time] of [1007, 2015, 3023].entries()) {
      expect(marks[i].time / time).toBeCloseTo(1, 1);
      await service.seekMark(marks[i]);
      expect(view().instructions).toBe(time);
      const steps = (await service.steps())?.filter(({ outcome }) => outcome.startsWith('prints'));
      expect(steps?.map(({ number }) => number)).toEqual([time]);
    }
  });

  test('each stop at a breakpoint has one, until a change drops that future', async () => {
    const { service, run, view } = await mix(COUNT);
    service.setBreakpoints([{ file: 'a.mixal', line: 3 }]);
    for (let i = 0; i < 3; i++) await run();
    service.move({ kind: 'run', backward: true });
    await vi.waitUntil(() => view().instructions === 5);
    expect(view().marks).toEqual([2, 5, 8].map((time) => ({ kind: 'stop', time, cause: 'breakpoint on line 3' })));
    service.set({ register: 'rA' }, '9');
    expect(view().marks.map(({ time }) => time)).toEqual([2, 5]);
  });

  test('a flood of output over a billion instructions leaves few, spread over all of it, and a lone one stays', () => {
    const journal = new Journal();
    for (let i = 0; i < 100_000; i++) journal.noteOutput(i * 10_000, i);
    journal.noteOutput(3e9, 100_000);
    const times = journal.marks.map(({ time }) => time);
    expect(times.length).toBeLessThanOrEqual(MOST_MARKS);
    expect(times.pop()).toBe(3e9);
    expect(Math.max(...times.map((time, i) => (times[i + 1] ?? 1e9) - time))).toBeLessThan(1e9 / 25);
  });
});

describe('a link to a moment', () => {
  test('does again what was typed and changed up to there, and no more', async () => {
    const { service, run, view } = await mix(ECHO);
    await run();
    service.type('A=1.5\n');
    await vi.waitUntil(() => register(view(), 'rI1') === '1' && view().status === 'waiting');
    service.set({ register: 'rI1' }, '40');
    service.set({ address: 200n }, '7');
    await run();
    service.type('TWO\n');
    await vi.waitUntil(() => register(view(), 'rI1') === '41' && view().status === 'waiting');
    const time = view().instructions - 1;
    service.type('LATER\n');
    await vi.waitUntil(() => register(view(), 'rI1') === '42' && view().status === 'waiting');
    service.seek(time);
    const [program, suffix] = splitFragment(`example=a.mixal${momentSuffix(service.moment())}`);
    expect(program).toBe('example=a.mixal');
    expect(suffix).not.toMatch('LATER');

    const other = await mix(ECHO);
    const reached = await other.reach(readMoment(suffix));
    expect(reached).toMatchObject({ status: 'paused', instructions: time, cost: view().cost, message: 'rI1: 40 → 41' });
    expect(printed(reached)).toBe('A=1.5\nA=1.5\nTWO\nTWO\n');
    expect(other.service.inspect({ address: 200n }).text).toBe(service.inspect({ address: 200n }).text);
  });

  test('goes on after a halt, if the user did', async () => {
    const { reach } = await mix('S HLT\n ENTA 5\n HLT\n END S\n');
    expect(register(await reach(readMoment('&at=2&resume.1=')), 'rA')).toBe('5');
  });

  test.each([
    [COUNT, '&at=304', 'halted', 'the link leads to 304 instructions, but the run ends before that'],
    [COUNT, `&at=${'9'.repeat(30)}`, 'halted', 'the run ends before that'],
    [ECHO, '&at=5000000&typed=HI%0A', 'paused', 'the run needs more input before that'],
    [COUNT, '&at=9&set.3=rQ=1', 'paused', `the link's "set" cannot be done here`],
    [COUNT, '&at=9&resume.3=', 'paused', 'has not halted'],
  ])('says why it is not reached: %#', async (source, suffix, status, message) => {
    const reached = await (await mix(source)).reach(readMoment(suffix));
    expect(reached).toMatchObject({ status, message: expect.stringContaining(message) });
  });

  test('can be paused on an endless way', async () => {
    const { service, view } = await mix('S INCA 1\n JMP S\n END S\n');
    await service.reach(readMoment('&at=9000000000000'));
    expect(view().status).toBe('running');
    service.pause();
    expect(view()).toMatchObject({ status: 'paused', message: '' });
    expect(view().instructions).toBeGreaterThan(0);
  });

  test.each(['&at=-1', '&at=1e3', '&at=', '&at=5&typed.x=A'])('%s is refused', (suffix) => {
    expect(() => readMoment(suffix)).toThrow('is not a number of instructions');
  });
});
