// The services of TRAP. Results are those that MMIXware's simulator documents.
import { expect, test } from 'vitest';
import { DATA, machineFor, ran } from './run-support.ts';

/** Makes each call in turn, keeping its result in $0, $1, ... A pair of arguments is put in memory. */
function calls(list, options = {}) {
  const data = list.map(([, , pair], k) => (Array.isArray(pair) ? `A${k} OCTA ${pair.join()}` : ''));
  const code = list.map(([service, handle, argument = 0], k) => {
    const load = Array.isArray(argument)
      ? `LDA $255,A${k}`
      : typeof argument === 'string'
        ? `LDA $255,${argument}`
        : `NEG $255,100,${100 - argument}`;
    return ` ${load}\n TRAP 0,${service},${handle}\n SET $${k},$255`;
  });
  const fixed = 'Buffer OCTA -1,-1\nName BYTE "f",0\nText BYTE "hello",0\nWide WYDE #100,#a,0';
  const made = ran(code.join('\n'), { data: [fixed, ...data].join('\n'), ...options });
  return {
    ...made,
    results: made.read(...list.map((_, k) => `$${k}`)).map(Number),
    buffer: made.machine.readCell(DATA),
  };
}

test('Fputs, Fputws and Fwrite write to the standard streams', () => {
  const { host, results } = calls([
    ['Fputs', 'StdOut', 'Text'],
    ['Fputws', 'StdOut', 'Wide'],
    ['Fwrite', 'StdErr', ['Text', 2]],
  ]);
  expect([host.stdout, host.stderr, results]).toEqual(['hello\x01\0\0\n', 'he', [5, 2, 0]]);
});

test('Fgets stops at a newline, at the size and at the end', () => {
  const get = (size) => ['Fgets', 'StdIn', ['Buffer', size]];
  const { results, buffer } = calls([get(8), get(3), get(1), get(0), get(8), get(8)], { input: 'a\nbcdef' });
  expect([results, buffer]).toEqual([[2, 2, 0, -1, 3, -1], 0x64656600ffffffffn]);
});

test('Fgetws ends a line only at the wyde #000a', () => {
  const get = ['Fgetws', 'StdIn', ['Buffer+1', 8]];
  const input = Uint8Array.of(10, 10, 0, 0, 10, 0, 0, 10, 0, 65, 66);
  expect(calls([get], { input }).buffer).toBe(0x0a0a00000a00000an);
  expect(calls([get, get, get], { input }).results).toEqual([4, 1, 0]);
});

test('Fread tells how many bytes it lacks', () => {
  const { results, buffer } = calls(
    [
      ['Fread', 'StdIn', ['Buffer', 2]],
      ['Fread', 'StdIn', ['Buffer+2', 5]],
    ],
    { input: 'abc' },
  );
  expect([results, buffer]).toEqual([[0, -4], 0x616263ffffffffffn]);
});

test('a handle refuses what its mode does not allow', () => {
  const list = [
    ['Fread', 'StdOut', ['Buffer', 4]],
    ['Fwrite', 'StdIn', ['Buffer', 4]],
    ['Fputs', 7, 'Text'],
    ['Fseek', 'StdIn', 0],
    ['Ftell', 'StdOut'],
    ['Fclose', 7],
    ['Fclose', 'StdOut'],
    ['Fputs', 'StdOut', 'Text'],
  ];
  expect(calls(list).results).toEqual([-5, -4, -1, -1, -1, -1, 0, -1]);
});

test('a write of more than all memory fails at once', () => {
  const { results, host } = calls([['Fwrite', 'StdOut', ['Buffer', '1<<40']]]);
  expect([results, host.stdout]).toEqual([[-(2 ** 40)], '']);
});

test('a file for both reading and writing needs a seek in between', () => {
  const read = ['Fread', 3, ['Buffer', 2]];
  const list = [
    ['Fopen', 3, ['Name', 'BinaryReadWrite']],
    ['Fputs', 3, 'Text'],
    read,
    ['Fseek', 3, -4],
    read,
    ['Ftell', 3],
    ['Fputs', 3, 'Name'],
    ['Fseek', 3, 0],
    ['Fputs', 3, 'Name'],
    ['Fseek', 3, -7],
    ['Fclose', 3],
  ];
  const { results, buffer, host } = calls(list, { files: { f: 'older and longer' } });
  expect([results, buffer]).toEqual([[0, 5, -3, 0, 0, 4, -1, 0, 1, -1, 0], 0x6c6cffffffffffffn]);
  expect(new TextDecoder().decode(host.files.contents('f'))).toBe('fello');
});

test('Fopen fails for a missing file, an unknown mode, or a host without files', () => {
  const open = (name, mode) => ['Fopen', 3, [name, mode]];
  expect(
    calls([open('Text', 0), open('Name', 0), open('Name', 5), ['Fclose', 3]], { files: { f: '' } }).results,
  ).toEqual([-1, 0, -1, -1]);
  expect(calls([open('Name', 1)]).results).toEqual([-1]);
});

test('a call waits for input without any effect, and a snapshot remembers how much was read', () => {
  const { machine, host, read } = machineFor(' LDA $255,Pair\n TRAP 0,Fgets,StdIn', {
    data: 'Buffer OCTA 0\nPair OCTA Buffer,8',
    interactive: true,
  });
  host.type('ab');
  expect(machine.run()).toMatchObject({ reason: 'input', address: 0x104n });
  expect([machine.instructions, machine.readCell(DATA), ...read('rWW')]).toEqual([1, 0n, 0n]);
  const waiting = machine.snapshot();
  host.type('\nc\n');
  machine.run();
  machine.restore(waiting);
  expect(machine.step().accesses.at(-1)).toEqual({ kind: 'write', address: DATA, size: 4, by: 'device', before: [0n] });
  expect(read('$255', 'rBB', 'rWW')).toEqual([3n, 3n, 0x108n]);
});
