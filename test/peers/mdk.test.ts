// Our mixasm and mixvm beside GNU MDK's: the same scripts, and each one's files given to the other.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { COPIER, COPIER_INPUT, mixal, ourAsm, ourVm, TOUR } from '../mdk/support.ts';
import { folder, mixlab } from '../support/command.ts';
import { mdkAsm, mdkVm } from './mdk-support.ts';

const LOOP = mixal(
  'S ENTX 3000;2H ENT1 400;1H INCA 3; STA V; DEC1 1; J1P 1B; DECX 7; JXP 2B; ENT1 1; HLT;V CON 0; END S',
);
const SOURCES = { 'tour.mixal': TOUR, 'loop.mixal': LOOP };

const SCRIPTS = {
  'an empty machine':
    'pstat;pc;psym;pprog;psrc;sbp 3;cbp 3;pall;edit;compile;pedit;pasm;pddir;ptime;sbt;load;load none;pstat;zz;;help zz',
  'running and running again':
    'load tour;pstat;pprog;psrc;run;pstat;pc;pall;pmem 199-202;run;ptime;run tour.mix;next;pbt;quit;pc',
  stepping: 'load tour;next;pstat;next 0;next 3;pc;sbpa 103;next 2;pstat;next 2;pstat;next x;next 99;pstat;next 2;pbt',
  breakpoints:
    'load tour;sbp 1;sbp 15;sbpa 103;sbp 99;sbp x;sbpa 4000;run;pstat;run;pbt;pbt 2;run;run;cbpa 103;cbp 15;cbp 16;run;run;' +
    'sbp 18;load tour;run;load loop;load tour;run;sbp 7;cabp 1;cabp;run;cbpa 4000',
  'watching registers':
    'load tour;sbpr A;sbpr J;sbpr I1;sbpr X;sbpr I6;sbpr Q;run;pstat;run;run;run;run;run;run;run;run;cbpr A;cbpr A;run;run',
  'watching a cell': 'load tour;run;load tour;sbpm 201;sbpm 202;run;cbpm 201;cbpm 201;run',
  'watching overflow': 'load tour;sbpo;sbpo 1;cbpo 1;run;run;cbpo;cbpo;run',
  'watching the comparison': 'load tour;scmp L;sbpc;run;pflags;cbpc;cbpc;run',
  tracing: 'load tour;strace on;sbp 9;run;next 2;run;strace off;strace;run',
  'without debug data': 'load bare;psym;psrc;sbp 4;cbp 4;sbpa 102;strace on;run;sbpr X;run;run',
  'the backtrace': 'load tour;sbt 4;run;pbt;pbt 9;sbt 0;run;pbt;sbt -1;sbt;run;pbt;sbt 2;pbt',
  'a long run': 'load loop;sbp 9;run;pbt;preg A;run;next 200000;pall;pbt 7;pmem 10',
  'setting things':
    'sreg A -123456;sreg X +7;sreg J 4095;sreg I1 -5;sreg I6 64;scmp G;sover T;pall;preg;preg A;preg J;preg I;preg I1;preg I6;' +
    'preg a;sreg J -5;sreg Q 1;sreg A x;sreg;scmp Q;sover;pflags;smem 5 -7;smem 6 -0;smem 3999 1;pmem 4-6;pmem 3999;' +
    'pmem 4000;pmem 5-4;pmem x;pmem',
  expressions:
    'load tour;psym START;psym N;psym NONE;psym 1H;weval 1(1:1),START+1(4:5);weval -N*3/2;weval 1//3;weval 1:3;weval *;weval ***;weval 1,2;' +
    'weval 1+Q;weval 1(7:1);weval 1+2);weval 1 + 2;weval;ssym Q 5+V;psym Q;weval Q+1;ssym;ssym Q;load loop;psym Q;psym START;' +
    'w2d - 01 02 03 04 05;w2d 01 36;w2d 1 2;w2d',
  'quiet replies': 'stime off;run tour;ptime;stime on;slog off;load tour;sbp 6;run;pc;ptime;slog on;run;stime',
  'other programs':
    'compile tour;compile loop.mixal;load tour;compile;sedit true %s;pedit;edit;edit x;sasm echo %s;pasm;compile tour;sedit;sasm;shell true;prompt ?;pc',
};

/** Runs MDK's and then ours in one folder, since replies hold paths, each with a fresh configuration. */
async function both(cwd: string, args: string[], script: string[] = []) {
  const reset = () => cpSync(folder({ 'mixvm.config': '' }), join(cwd, '.mdk'), { recursive: true });
  reset();
  const theirs = mdkVm(cwd, args, script);
  reset();
  return { theirs, ours: await ourVm(cwd, args, script) };
}

describe.each([
  ["MDK's", mdkAsm],
  ['our', ourAsm],
])('with %s object files, both give the same replies', (_, asm) => {
  test.each(Object.entries(SCRIPTS))('%s', async (_, script) => {
    const cwd = folder(SOURCES);
    for (const args of [['tour'], ['loop'], ['-O', '-o', 'bare', 'tour']]) expect(asm(cwd, args).status).toBe(0);
    const { theirs, ours } = await both(cwd, [], script.split(';'));
    expect(ours.stdout).toBe(theirs.stdout);
    expect(ours.stderr).toBe(theirs.stderr);
  });

  test.each(['-r tour', '-rtd tour.mix', 'tour --dump -r', '--run=tour --time', '--emacs tour', 'a b', '-x'])(
    'mixvm %s',
    async (line) => {
      const cwd = folder(SOURCES);
      asm(cwd, ['tour']);
      const { theirs, ours } = await both(cwd, line.split(' '), ['next', 'sbp 9', 'run']);
      expect(ours).toEqual(theirs);
    },
  );

  test('about all symbols, in some order', async () => {
    const cwd = folder(SOURCES);
    asm(cwd, ['tour']);
    const { theirs, ours } = await both(cwd, ['tour'], ['psym']);
    expect(ours.stdout).toContain('N                   :  -5\n');
    expect(ours.stdout.split('\n').sort()).toEqual(theirs.stdout.split('\n').sort());
  });
});

test.each([
  'JMP 4000',
  'OUT 0(30)',
  'IN 0(18)',
  'OUT 0(16)',
  'IN 0(3)',
  'IN 0(19)',
  'IOC 3(8)',
  'SLA -1',
  'OUT 3990(18)',
])('the fault of %s starts as in MDK, and the run fails', async (instruction) => {
  const cwd = folder({ 'p.mixal': mixal(`S NOP; ${instruction}; HLT; END S`) });
  ourAsm(cwd, ['p']);
  const { theirs, ours } = await both(cwd, ['-rt', 'p']);
  expect(theirs.stderr).toMatch(/^ERROR/);
  expect(ours.stderr.slice(0, theirs.stderr.length)).toBe(theirs.stderr);
  expect(ours.stdout).toBe(theirs.stdout);
  expect(ours.status).toBe(1);
});

test('help lists the same 53 commands', async () => {
  const { theirs, ours } = await both(folder(), [], ['help']);
  const names = (text: string) => text.match(/^[a-z]\w* (?= )/gm)?.sort();
  expect(names(ours.stdout)).toHaveLength(53);
  expect(names(ours.stdout)).toEqual(names(theirs.stdout));
});

test.each(['', 'a b', 'none', '-x', '--zz', '-o', '--output', '--ndebug=1 tour'])(
  'mixasm refuses "%s" as MDK does',
  (line) => {
    const cwd = folder(SOURCES);
    const args = line.split(' ').filter(Boolean);
    const [theirs, ours] = [mdkAsm(cwd, args), ourAsm(cwd, args)];
    expect([ours.status, ours.stderr.slice(0, theirs.stderr.length)]).toEqual([1, theirs.stderr]);
  },
);

test.each([
  ['a tour', TOUR],
  ['a loop', LOOP],
  [
    'an ORIG before END',
    mixal('S LDA X,2(1:3); IOC 0(18); STJ 5(4:5); NOP 3;X ALF "A,B;C"; ORIG 3000; END S').replace('B\nC', 'B;C'),
  ],
  ['symbols that differ in case', mixal('a EQU 1;A EQU 2;S ENTA a; ENTX A; END S')],
  ['an undefined symbol that another spells in capitals', mixal('N EQU 5;S STA n; END S')],
  ['remarks', mixal('S NOP 0 nothing; JMP * again; HLT 1 done; NUM 0 remark; END S')],
  [
    'labels that spell operations',
    mixal('IN EQU 16;OUT IN ADD(IN);ADD JMP OUT;LDA NOP;1ST ALF "*****";IF JMP 1ST; END LDA'),
  ],
])('the listing and the words of %s are the same', (_, source) => {
  const cwd = folder({ 'p.mixal': source });
  const [theirs, ours] = [mdkAsm, ourAsm].map((asm) => {
    expect(asm(cwd, ['-lO', 'p']).status).toBe(0);
    const [words, symbols] = readFileSync(join(cwd, 'p.mls'), 'utf8').split('*** Symbol table');
    // MDK leaves rubbish in the header's padding.
    return { words, symbols: symbols.split('\n').sort(), object: readFileSync(join(cwd, 'p.mix')).fill(0, 14, 16) };
  });
  expect(ours).toEqual(theirs);
});

test('unquoted ALF is read as MDK reads it', async () => {
  const cwd = folder({ 'p.mixal': mixal('S HLT; ALF   FIVE; ALF\tHELLO; ALF AB; ALF  A B C; ALF; ALF lower; END S') });
  mdkAsm(cwd, ['p']);
  const theirs = mdkVm(cwd, ['p'], ['pmem 0-6']);
  ourAsm(cwd, ['p']);
  expect((await ourVm(cwd, ['p'], ['pmem 0-6'])).stdout).toBe(theirs.stdout);
});

test("mixlab runs MDK's object file, with its symbols and lines", () => {
  const cwd = folder({ 'p.mixal': mixal(' ORIG 50;S ENTA 9; STA V; HLT;V CON 0; END S') });
  mdkAsm(cwd, ['p']);
  const report = JSON.parse(mixlab(['run', 'p.mix', '--json', '--dump', 'V'], { cwd }).stdout);
  expect(report).toMatchObject({ stop: { reason: 'halt', line: 4 }, memory: { 53: '9' } });
});

describe('device files', () => {
  const FILES = ['printer.dev', 'cardwr.dev', 'tape2.dev', 'disk1.dev'];
  const READER = mixal(' ORIG 1000;S IOC 1(2); IN 0(2); IN 100(2); IN 200(9); IOC 0(2); OUT 100(2); HLT; END S');

  test('are the same byte for byte, and each reads and updates those of the other', async () => {
    const vms = [mdkVm, ourVm];
    const homes = vms.map(() => folder({ 'copy.mixal': COPIER, 'read.mixal': READER, ...COPIER_INPUT }));
    const contents = (cwd: string) => FILES.map((name) => readFileSync(join(cwd, '.mdk', name)));
    const replies = [];
    for (const [i, cwd] of homes.entries()) {
      for (const name of ['copy', 'read']) mdkAsm(cwd, [name]);
      replies.push(await vms[i](cwd, ['-r', 'copy']));
    }
    expect(replies[1]).toEqual(replies[0]);
    expect(contents(homes[1])).toEqual(contents(homes[0]));
    for (const [i, cwd] of homes.entries()) replies[i] = await vms[1 - i](cwd, [], ['run read', 'pmem 0-299']);
    expect(replies[0].stdout).toContain('0099: - 00 00 00 01 01 (0000000065)');
    expect(replies[0]).toEqual(replies[1]);
    expect(contents(homes[1])).toEqual(contents(homes[0]));
  });
});

test.each([
  ['ours takes up the configuration and history that MDK left', mdkVm, ourVm],
  ['MDK takes up the configuration and history that ours left', ourVm, mdkVm],
])('%s', async (_, first, second) => {
  const cwd = folder();
  await first(cwd, [], ['prompt go:', 'stime off', 'sddir units']);
  const { stdout } = await second(cwd, [], ['ptime', 'pddir']);
  expect(stdout).toBe('go: ptime\ngo: pddir\nDevice directory: units\ngo: Quitting ...\n');
  expect(readFileSync(join(cwd, '.mdk/mixvm.history'), 'utf8')).toBe(
    'prompt go:\nstime off\nsddir units\nptime\npddir\n',
  );
});
