import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CALLS, SUMS } from '../debug/programs.ts';
import { binary, folder, mixlab, root } from '../support/command.ts';
import { live } from '../support/live.ts';

const SUM = { 'p.mixal': SUMS.mix.text };
const ECHO = { 'p.mixal': 'GO IN B(19)\n OUT B(18)\n IN B(19)\n OUT B(18)\n HLT\nB ORIG *+24\n END GO' };

/** `replies` has what each command printed, after what came before the first. */
function session(files: Record<string, string | Uint8Array>, commands: string[], args = [Object.keys(files)[0]]) {
  const cwd = folder(files);
  const result = mixlab(['debug', ...args], { cwd, input: commands.map((line) => `${line}\n`).join('') });
  return { ...result, cwd, replies: result.stdout.split(/^\(mixlab\).*\n/m).slice(1) };
}

describe('mixlab debug', () => {
  it('shows what changed and the next line, and repeats a step on an empty line', () => {
    const { stdout, stderr, status } = session(SUM, ['s 2', 'si', '', 'rs']);
    expect(stdout).toBe(`p.mixal:2 at 0000 <LOOP>, after 0 instructions
    2 | LOOP  LDA  TOTAL
(mixlab) s 2
  rA: 0 → 4
p.mixal:5 at 0002 <STORE>, after 2 instructions
    5 | STORE STA  TOTAL
(mixlab) si
  [TOTAL]: 0 → 4
p.mixal:6 at 0003 <STORE+1>, after 3 instructions
    6 |       LDA  COUNT
(mixlab)
p.mixal:7 at 0004 <STORE+2>, after 4 instructions
    7 |       DECA 1
(mixlab) rs
p.mixal:6 at 0003 <STORE+1>, after 3 of 4 instructions
    6 |       LDA  COUNT
`);
    expect([stderr, status]).toEqual(['', 0]);
  });

  it.each(Object.entries({ mix: 'mixal', mmix: 'mms', nar2: 'nar2', nar1: 'nar1', ia32: 'asm' }))(
    'tells how a cell got its value on %s',
    (machine, extension) => {
      const { text, sum } = SUMS[machine];
      const commands = [
        `b 5 if ${sum} > 7`,
        'r',
        `p ${sum}`,
        'd',
        'c',
        'who TOTAL',
        'watch TOTAL',
        'rc',
        '',
        'set TOTAL = 1',
      ];
      const looks = [
        'info registers',
        'x/2 TOTAL',
        'list',
        'disassemble',
        'backtrace',
        'history',
        'info symbols',
        'info memory',
      ];
      const { replies, stderr } = session({ [`p.${extension}`]: text }, [...commands, ...looks]);
      expect(replies[2]).toContain(`${sum} = 9\n`);
      expect(replies[5]).toMatch(
        /^\[TOTAL\] was last written by instruction \d+, p\.\w+:5 .*\n.*STORE.*\n {2}\[TOTAL\]: 9 → 10\n/,
      );
      expect(replies[8]).toContain('Watchpoint 2: [TOTAL] = 7, which the next instruction will write');
      expect(replies[9]).toMatch(/\[TOTAL\]: 7 → 1\nA new future starts here/);
      expect(replies[11]).toMatch(/<TOTAL> +1 .*\n.*<COUNT> +2 /);
      expect(replies[12]).toMatch(/=> +5 \| STORE/);
      expect(replies[13]).toMatch(/^ => \S+ <STORE>/);
      expect(stderr).toBe('');
    },
  );

  it('prints a word in decimal, and as bytes, characters and an instruction', () => {
    const { replies } = session({ 'p.mixal': 'GO LDA 65,2(0:3)\n END GO' }, [
      'print [GO]',
      'p/x 255',
      'p CI',
      'p GO < 1',
    ]);
    // 65 is the bytes 1 and 1; the codes 1, 2, 3 and 8 are A, B, C and H.
    expect(replies[0]).toBe(`[GO] = ${((65 * 64 + 2) * 64 + 3) * 64 + 8}
  bytes        + 01 01 02 03 08
  characters   "AABCH"
  instruction  LDA 65,2(0:3)
`);
    expect(replies.slice(1)).toEqual(['255 = 0xff\n', 'CI = E\n', 'GO < 1 = 1\n']);
  });

  it('examines bytes and strings, goes on at an empty line, and shows a stored byte as a byte', () => {
    const text = ` LOC Data_Segment\n GREG @\nText BYTE "abcde",0\n LOC #100\nMain SET $1,'x'\n STB $1,Text+2\n TRAP 0,Halt,0`;
    const { replies } = session({ 'p.mms': text }, ['x/2xb Text', '', 's 2', 'x/s Text', 'set $1 = -1', 'p/d $1']);
    expect(replies[0]).toBe('#2000000000000000 <Text>  #61  #62\n');
    expect(replies[1]).toBe('#2000000000000002 <Text+2>  #63  #64\n');
    expect(replies[2]).toContain('byte[Text+2]: 99 → 120');
    expect(replies[3]).toContain('"abxde"');
    expect(replies[5]).toBe('$1 = -1\n');
  });

  it('manages breakpoints by number', () => {
    const commands = [
      'b STORE',
      'tb *3',
      'b ADD',
      'rwatch COUNT',
      'disable 2-4',
      'ignore 1 1',
      'cond 3 rA > 1',
      'r',
      'c 2',
      'clear 5',
      'enable 2',
      'i b',
    ];
    const { replies } = session(SUM, commands);
    expect(replies[7]).toContain('rA: 0 → 7');
    expect(replies[8]).toContain('rA: 7 → 10');
    expect(replies[9]).toBe('Deleted 1.\n');
    expect(replies[11]).toBe(`Number  Hits  Stops at
     2     0  p.mixal:6 at 0003 <STORE+1>, once
     3     0  every ADD if rA > 1, disabled
     4     0  reads of [COUNT], disabled
`);
  });

  it('steps over and out of calls, and lists those under way', () => {
    const { replies } = session({ 'p.mixal': CALLS.mix }, [
      'n 2',
      'until ONCE',
      'bt',
      'finish',
      'rn',
      'rf',
      'display rA',
      'goto +3',
    ]);
    expect(replies[0]).toContain('rA: 0 → 5');
    expect(replies[2]).toMatch(/^#0 +ONCE +p.mixal:10 .*\n#1 +TWICE +p.mixal:7 .*\n#2 +START +p.mixal:4 .*\n$/);
    expect(replies.slice(3, 6).map((reply) => /p.mixal:(\d+)/.exec(reply)[1])).toEqual(['8', '7', '4']);
    expect(replies[7]).toMatch(/p.mixal:10 .*\n.*\n1: rA = 5\n$/);
  });

  it.each([
    ['p.mixal', 'GO ENTA 1\n INCX 7\n HLT\n END GO', '$pc', 'INCX 7'],
    ['p.asm', '_start: nop\ninc ebx\n', 'eip', 'inc ebx'],
  ])('takes the instruction of the program counter to be the one at that address, in %s', (name, text, pc, next) => {
    const { replies } = session({ [name]: text }, [`display/i ${pc}`, 's', `p/i ${pc}`, `p ${pc}`]);
    for (const reply of replies.slice(1, 4)) expect(reply.split('\n').at(-2)).toMatch(new RegExp(`\\+1>  ${next}$`));
  });

  it('keeps what was set before the first run, and drops it for the next', () => {
    const { replies } = session(SUM, ['set COUNT = 2', 'run', 'run']);
    expect(replies[1]).toContain('[TOTAL]: 0 → 3,');
    expect(replies[2]).toMatch(/^Starting over, without the changes made with set.*\[TOTAL\]: 0 → 10,/s);
  });

  it('explains a fault, and goes back from it', () => {
    const { replies, status } = session({ 'p.mixal': 'GO ENT1 2\n LDA 3999,1\n END GO' }, ['r', 'who rI1', 'rs']);
    expect(replies[0]).toMatch(/Fault: LDA 3999,1 reads address 4001.*\np.mixal:2 /);
    expect(replies[1]).toContain('rI1 was last written by instruction 1, p.mixal:1');
    expect([replies[2].split('\n')[0], status]).toEqual(['  rI1: 2 → 0', 0]);
  });

  it('refuses a wrong command with its cause, goes on, and exits with 2', () => {
    const wrong = {
      contnue: 'contnue is not a command; did you mean continue?',
      up: 'frame 0 is the main program',
      re: 're could be reverse-continue, reverse-step, reverse-next or reverse-finish',
      'info regsters': 'did you mean registers?',
      'print TOTL': 'did you mean TOTAL?',
      'break 99': 'p.mixal has no instruction on line 99',
      'break 5 if': 'a condition is missing',
      'step -1': 'at least 1, not -1',
      'goto 1e99': '1e99 is too large',
      'delete 7': 'there is no breakpoint 7',
      finish: 'this is the main program',
      'finish now': 'finish takes nothing after it',
      'set rI1 = 5000': 'rI1',
      'set rA': 'write what gets which value',
      'x/3q 0': '/q is not a format',
      'x/9999999 0': 'x shows 1 to 65536 cells',
      'x 4000': 'there is no cell 4000',
      'list 500': 'p.mixal has only 14 lines',
      'run < none': 'cannot read none',
      'translate 0': 'there is no virtual memory',
      'help toString': 'toString is not a command',
    };
    const { stderr, status } = session(SUM, Object.keys(wrong));
    expect(stderr.trimEnd().split('\n')).toEqual(
      Object.values(wrong).map((message) => expect.stringContaining(message)),
    );
    expect(status).toBe(2);
  });

  it('explains every command that it lists, and the manual has each', () => {
    const names = [...session(SUM, ['help']).stdout.matchAll(/^ {2}([a-z-]+) /gm)].map(([, name]) => name);
    const { replies } = session(
      SUM,
      names.map((name) => `help ${name}`),
    );
    expect(names).toEqual(expect.arrayContaining(['break', 'who', 'reverse-continue', 'x', 'quit']));
    expect(replies.map((reply) => reply.split(/\s/)[0])).toEqual(names);
    const manual = readFileSync(join(root, 'docs/learning/debugger.md'), 'utf8');
    expect(names.filter((name) => !new RegExp(`\`${name}[ \`[]`).test(manual))).toEqual([]);
  });
});

describe('input and options', () => {
  it('gives the program the lines that follow, and prints its output once', () => {
    const { stdout } = session(ECHO, ['run', 'one', 'two', 'goto 0', 'continue']);
    expect(stdout).toContain('(mixlab) run\none\nONE\ntwo\nTWO\n');
    expect(stdout.match(/ONE|Halted/g)).toEqual(['ONE', 'Halted', 'Halted']);
  });

  it('takes its input from a file, again for each run', () => {
    const files = { ...ECHO, a: 'one\ntwo\n', b: 'three\nfour\n' };
    const { stdout } = session(files, ['r', 'r', 'run < b', 'r'], ['p.mixal', '--input', 'a']);
    expect(stdout.match(/^[A-Z]+$/gm).join(' ')).toBe('ONE TWO ONE TWO THREE FOUR THREE FOUR');
  });

  it('obeys files of commands as editors save them, and names the line that it refuses', () => {
    const script = Buffer.from('\ufeff# first\r\nstep\r\n\r\nsource loop\r\nstep\r\n', 'utf16le');
    const { stdout, stderr, status } = session(
      { ...SUM, script, loop: 'source loop' },
      ['p instructions'],
      ['p.mixal', '-x', 'script'],
    );
    expect(stderr).toBe('error: loop:1: files of commands are nested 16 deep\n');
    expect([stdout.includes('instructions = 1\n'), status]).toEqual([true, 2]);
  });

  it.each([
    ['UTF-16', Buffer.from('\ufeffrun\r\none\r\ntwo\r\np instructions\r\n', 'utf16le')],
    ['a byte-order mark', '\ufeffrun\r\none\r\ntwo\r\np instructions'],
    ['CR for line ends', 'run\rone\rtwo\rp instructions\r'],
  ])('reads a pipe with %s', (_, input) => {
    const { stdout, status } = mixlab(['debug', 'p.mixal'], { cwd: folder(ECHO), input });
    expect(stdout).toMatch(/\nTWO\n.*\ninstructions = 5\n/s);
    expect(status).toBe(0);
  });

  it('reports the point at which it was left, with the output of that future alone', () => {
    const commands = ['run', 'goto 3', 'set [B](1:1) = 1', 'step 9'];
    const args = ['p.mixal', '-i', 'a', '--json', '--max-steps', '4', '--dump', 'B+1'];
    const { stdout, stderr } = session({ ...ECHO, a: 'one\ntwo\n' }, commands, args);
    expect(JSON.parse(stdout)).toMatchObject({
      stop: { reason: 'limit' },
      instructions: 4,
      output: 'ONE\nAWO\n',
      memory: { 6: '0' },
    });
    expect(stderr).toContain('Stopped: reached the limit of 4 instructions');
  });

  it('saves what a device holds when it is left in the past', () => {
    const { cwd } = session(
      { 'p.mixal': 'GO OUT B(17)\n HLT\nB ALF "CARD "\n END GO' },
      ['run', 'goto 0'],
      ['p.mixal', '--unit', '17=out'],
    );
    expect(readFileSync(join(cwd, 'out'), 'utf8')).toBe('CARD\n');
  });

  it('exits with 1 for a source that is rejected', () => {
    expect(session({ 'p.mixal': 'GO LDQ 1\n END GO' }, ['run'])).toMatchObject({ status: 1, stdout: '' });
  });
});

describe('source in many places', () => {
  const modules = ['main', 'sum', 'print'].map((name) => join(root, 'examples/mix/systems', `${name}.mixal`));

  it('shows a line of a macro with its call', () => {
    const text = 'BUMP MACR N\n INCA N\n ENDM\nGO BUMP 1\n BUMP 2\n HLT\n END GO';
    const { replies } = session({ 'p.mixal': text }, ['b 2', 'c']);
    expect(replies[0]).toBe('Breakpoint 1: p.mixal:2 at 2 addresses\n');
    expect(replies[1]).toContain('    2 |  INCA N  (INCA 2)\n    5 |  BUMP 2  (macro call)\n');
  });

  it('follows it across modules', () => {
    const { replies } = session({}, ['b sum.mixal:6', 'r', 'bt', 'd', 'fin', 's', 'b 8'], modules);
    expect(replies[2]).toMatch(/#0 +SUM .*sum.mixal:6 .*\n#1 +START .*main.mixal:16 /);
    expect(replies[6]).toMatch(/print.mixal:8 /);
  });

  it.each([
    ['deck', ['--go'], '(card loader)', 'NEXTWORD'],
    ['tape', [], '(tape loader)', 'BLOCK'],
  ])('steps through the loader of a %s, and then through the program in its cells', (format, flags, name, label) => {
    const cwd = folder();
    mixlab(['link', ...modules, '-o', 'p.mix'], { cwd });
    mixlab(['asm', 'p.mix', '--format', format], { cwd });
    const commands = [`until ${label}`, 'goto 1e6', 'b JMP', 'rc', 'd', 'bt', 'rf', 'n'];
    const { replies } = session({}, commands, [...flags, join(cwd, `p.${format}`)]);
    expect(replies[0]).toMatch(
      new RegExp(`^\\${name.slice(0, -1)}\\):\\d+ at \\d+ <${label}>.*\\n +\\d+ \\| ${label} `, 'm'),
    );
    expect(replies[1]).toContain('0000000385\n');
    expect(replies[5]).toMatch(/^#0 +0043 +address 0049\n#1 +\(main\) +address 0020\n$/);
    expect(replies[7]).toMatch(/address 0021, .*\n +\| HLT\n$/);
  });

  it.each([
    ['hanoi.asm', 'p.elf'],
    ['overflow.asm', 'p.com'],
  ])('shows the instructions of %s as %s, which has none', (source, name) => {
    const cwd = folder();
    mixlab(['asm', join(root, 'examples/ia32', source), '-o', name], { cwd });
    const { replies } = session({}, ['b op int', 'r', 'rc', 'list'], [join(cwd, name)]);
    expect(replies[1]).toMatch(/Breakpoint 1\naddress 0x\w+.*\n +\| int 0x(80|21)\n$/);
    expect(replies[2]).toContain('This is the start of the run');
  });

  it('follows a trap into a kernel, and walks its page tables', () => {
    const files = ['kernel', 'ping', 'pong'].map((name) => join(root, 'examples/mmix/system', `${name}.mms`));
    const { replies } = session(
      {},
      ['until ping.mms:18', 's', 'bt', 'translate 1:#100', 'translate 2:#100'],
      ['--system', ...files],
    );
    expect(replies[1]).toMatch(
      /Forced trap: TRAP 0,Fputs,StdOut\nNow in the kernel.*\n.*kernel.mms:\d+ at \S+ <Forced>/,
    );
    expect(replies[2]).toMatch(/entered by a forced trap.*\n#1 +ping:Main/);
    expect(replies[3]).toMatch(/^rV .*PTE +at #8.*physical address/s);
    expect(replies[4]).toContain('no translation');
  });
});

const SPIN = { 'p.mixal': 'GO OUT B(18)\n JMP *\nB ALF "GOING"\n END GO' };

describe.skipIf(process.platform === 'win32')('signals', () => {
  it('Ctrl-C stops a move, and a request to terminate ends the session', async () => {
    const { child, until, type, status } = live(process.execPath, [binary('mixlab'), 'debug', 'p.mixal'], folder(SPIN));
    type('run\n');
    await until(/GOING/);
    child.kill('SIGINT');
    await until(/Interrupted\np.mixal:2 /);
    type('continue\ncontinue\n');
    await until(/continue\n/);
    child.kill('SIGTERM');
    expect(await status()).toBe(130);
  });
});

// The terminal comes from util-linux's script.
describe.runIf(process.platform === 'linux')('at a terminal', () => {
  const PROMPT = /\(mixlab\) /;
  const atTerminal = (files: Record<string, string>, env: Record<string, string> = {}) =>
    live('script', ['-qec', 'exec "$NODE" "$MIXLAB" debug p.mixal', '/dev/null'], folder(files), {
      NODE: process.execPath,
      MIXLAB: binary('mixlab'),
      SHELL: '/bin/sh',
      MIXLAB_HISTORY: '',
      ...env,
    });

  it('has colour, completion and history, and a mistake does not spoil the status', async () => {
    const { until, type, status } = atTerminal(SUM);
    expect(await until(PROMPT)).toContain('\x1b[1mp.mixal:2');
    for (const [keys, shown] of [
      ['pri\t', /nt/],
      [' [COU\t', /NT /],
      [']\r', /\[COUNT \] = .*4.*\(mixlab\) /s],
      ['\x1b[A\r', /\[COUNT \] = .*\(mixlab\) /s],
      ['nonsense\x03', /\^C/],
      ['wrong\r', /wrong is not a command.*\(mixlab\) /s],
    ] as const) {
      type(keys);
      await until(shown);
    }
    type('\x04');
    expect(await status()).toBe(0);
  });

  it('remembers the commands of an earlier run', async () => {
    const env = { MIXLAB_HISTORY: join(folder(), 'state/history') };
    for (const keys of ['p 6 * 7\r', '\x1b[A\r']) {
      const { until, type, status } = atTerminal(SUM, env);
      await until(PROMPT);
      type(keys);
      await until(/42.*\(mixlab\) /s);
      type('\x04');
      expect(await status()).toBe(0);
    }
    expect(readFileSync(env.MIXLAB_HISTORY, 'utf8')).toBe('# mixlab history 1\np 6 * 7\n');
  });

  it("lets the program's input be typed, interrupted and ended, and obeys NO_COLOR", async () => {
    const { until, type, status } = atTerminal(ECHO, { NO_COLOR: '1' });
    let seen = await until(PROMPT);
    // The editor moves the cursor to the first column when it is ready.
    for (const [keys, shown] of [
      ['run\r', /waits for input.*\[1G/s],
      ['\x03', /Interrupted.*\(mixlab\) /s],
      ['c\r', /\n.*\[1G/s],
      ['one\r', /ONE.*\[1G/s],
      ['\x04', /Fault: .*\(mixlab\) /s],
    ] as const) {
      type(keys);
      seen += await until(shown);
    }
    type('quit\r');
    expect(await status()).toBe(0);
    expect(seen.replaceAll('\x1b', '^')).not.toMatch(/\^\[[\d;]*m/);
  });
});
