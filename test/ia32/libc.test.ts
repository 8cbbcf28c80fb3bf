// The built-in C library and the teaching libraries. test/peers/glibc.test.ts holds the functions' results against glibc.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ia32 } from '../../src/machines/ia32/index.ts';
import { check } from '../analysis/check-support.ts';
import { replies } from '../debug/prompt.ts';
import { load, stateOf } from './machine-support.ts';

const FUNCTIONS =
  'printf, scanf, puts, malloc, free, memset, fopen, fputs, fgets, fclose, qsort, rand, strlen, stdout, remove, sqrt';

/** `code` starts on line 2, and " | " is a line break. */
const program = (code: string, data = '') =>
  `main:\n${code}\nret\nglobal main\nextern ${FUNCTIONS}\nsection .data\n${data}`.replaceAll(' | ', '\n');

function run(code: string, data = '', options = {}) {
  const loaded = load(program(code, data), options);
  return { ...loaded, stop: loaded.machine.run(1e6) };
}

describe('main', () => {
  test('gets argc and argv, and what it returns is the status', () => {
    const { stop, host } = run('mov eax, [esp+8] | push dword [eax+8] | call puts | pop eax | mov eax, [esp+4]', '', {
      args: ['p', 'a', 'bc'],
    });
    expect([stop.status, host.stdout]).toEqual([3, 'bc\n']);
  });

  test('is told how far its stack is out of balance', () => {
    expect(run('push 1 | push 2').stop.message).toContain('main has pushed 8 bytes more than it popped');
  });

  test('runs from an object file too', () => {
    const { program: made } = ia32.assemble(program('push text | call strlen | pop ecx', 'text: db "four", 0'));
    expect(ia32.create(ia32.readObject({ name: 'p.elf', bytes: ia32.writeObject(made) })).run().status).toBe(4);
  });

  test("a program's own function wins over the library's", () => {
    expect(run('call rand | ret | rand: mov eax, 4').stop.status).toBe(4);
  });
});

describe('a call', () => {
  const READ = [
    'push n | push format | call scanf | add esp, 8 | mov eax, [n]',
    'format: db "%d", 0 | n: dd 0',
  ] as const;

  test('is one step, which shows what it wrote', () => {
    const { machine, at, lineOf } = load(program(...READ), { input: '42\n' });
    machine.run(2);
    const { accesses, registers } = machine.step();
    expect(lineOf(machine.pc)).toBe(5);
    expect(accesses).toContainEqual(expect.objectContaining({ kind: 'write', address: at('n'), size: 4 }));
    expect(registers).toContainEqual({ name: 'EAX', before: 0 });
  });

  test('that waits for input has changed nothing, and goes on when the input comes', () => {
    const { machine, host } = load(program(...READ), { input: '4', interactive: true });
    machine.run(2);
    const before = stateOf(machine);
    expect(machine.run().reason).toBe('input');
    expect({ ...stateOf(machine), memory: machine.readCell(machine.readRegister('ESP') - 4) }).toEqual({
      ...before,
      memory: 0,
    });
    host.type('2\n');
    expect(machine.run().status).toBe(42);
  });

  test('is rewound with the heap and the random numbers', () => {
    const { machine } = load(program('push 40 | call malloc | mov [esp], eax | call rand | pop ecx'));
    const start = machine.snapshot();
    const results = () => [machine.run(5).reason, machine.readRegister('EAX'), machine.readRegister('ECX')];
    const first = results();
    machine.restore(start);
    expect(results()).toEqual(first);
    // The first number of glibc's rand.
    expect(first[1]).toBe(1804289383);
  });

  test('may come through a pointer or a jump', () => {
    const { stop } = run(
      'push text | mov eax, strlen | call eax | mov ebx, eax | call tail | add eax, ebx | pop ecx | ret | tail: jmp strlen',
      'text: db "abc", 0',
    );
    expect(stop.status).toBe(6);
  });

  test('counts a step for every 4096 bytes, so a limit on steps ends a loop of large ones', () => {
    const { machine } = load(
      program('push 1 << 20 | call malloc | push 0 | push eax | again: call memset | inc ebx | jmp again'),
    );
    machine.run(2000);
    expect(machine.readRegister('EBX')).toBe(Math.floor(2000 / (256 + 3)));
  });

  test('keeps to the limit on memory', () => {
    const { stop } = run('push 1 << 28 | call malloc | push 0 | push eax | call memset', '', { maxMemory: 1 });
    expect(stop).toMatchObject({ reason: 'limit', limit: 'memory' });
  });

  test.each([
    ['push 7 | push s | call printf', 'printf reads address 0x00000007, which is not mapped'],
    ['push wide | call printf', 'over 16 MiB of text'],
    ['push 8 | call malloc | push eax | call free | call free', 'has been freed already'],
    ['push s | call free', 'is no block from malloc'],
    ['push stdout | push s | call fputs', 'the address of the variable stdout'],
    ['push 0 | call fclose', 'fopen returns that when it fails'],
  ])('%s faults at its line', (code, words) => {
    const { stop, lineOf } = run(code, 's: db "%s", 0 | wide: db "%2000000000d", 0');
    expect(stop.message).toContain(words);
    expect(lineOf(stop.address)).toBe(code.split(' | ').length + 1);
  });

  test('opens no file where the host has none', () => {
    const code = 'push mode | push name | call fopen | add esp, 8 | test eax, eax | setz al';
    const data = 'name: db "x", 0 | mode: db "w", 0';
    expect([{}, { files: {} }].map((options) => run(code, data, options).stop.status)).toEqual([1, 0]);
  });
});

test('the debugger stops at each call of a function, and steps over it and back', async () => {
  const source = program('push name | call puts | call strlen | call strlen | pop ecx', 'name: db "four", 0');
  const commands = ['break strlen', 'continue', 'step', 'print $eax', 'reverse-step', 'print $eax', 'continue'];
  const said = await replies({ 'p.asm': source }, commands);
  expect([said[1], said[6]]).toEqual([expect.stringContaining('p.asm:4'), expect.stringContaining('p.asm:5')]);
  expect([said[3], said[5]]).toEqual([expect.stringMatching(/= 4\b/), expect.stringMatching(/= 5\b/)]);
});

describe('check', () => {
  const DATA =
    'd: db "%d", 0 | dd2: db "%d %d", 0 | s: db "%s", 0 | f: db "%f", 0 | odd: db "50%!", 0 | small: db 0 | n: dd 7';
  test.each([
    ['push 1 | push dd2 | call printf | add esp, 8', 'format-mismatch@4'],
    ['enter 0, 0 | push 1 | push dd2 | call printf | leave', 'format-mismatch@5'],
    ['push ebx | push 1 | push dd2 | call printf | add esp, 8 | pop ebx', 'format-mismatch@5'],
    ['push 2 | push 1 | push d | call printf | add esp, 12', 'format-mismatch@5'],
    ['push n | push d | call printf | add esp, 8', 'format-mismatch@4'],
    ['push 1 | push f | call printf | add esp, 8', 'format-mismatch@4'],
    ['push odd | call printf | add esp, 4', 'format-mismatch@3'],
    ['push dword [n] | push s | call printf | add esp, 8', 'format-mismatch@4'],
    ['push dword [n] | push d | call scanf | add esp, 8', 'format-mismatch@4'],
    ['push small | push d | call scanf | add esp, 8', 'format-mismatch@4'],
    ['mov ebx, 5', 'register-not-restored@3'],
    ['mov esi, 2 | down: dec esi | jnz down', 'register-not-restored@5'],
    ['push 1 | call g | pop eax | ret | g: mov edi, [esp+4]', 'register-not-restored@7'],
    ['mov ecx, 2 | push s | again: call puts | loop again | pop eax', 'register-destroyed@5'],
    ['xor edx, edx | call rand | div dword [n]', 'register-destroyed@4'],
    ['cmp eax, 0 | call rand | je over | over:', 'register-destroyed@4'],
    ['push 1', 'missing-pop@3'],
    ['push n | push d | call scanf | add esp, 8', ''],
    ['push ebx | movzx ebx, byte [small] | mov ebx, ebx | push ebx | push d | call printf | add esp, 8 | pop ebx', ''],
    ['mov ecx, 2 | again: push ecx | push d | call printf | add esp, 4 | pop ecx | loop again', ''],
    ['pusha | mov ebx, 5 | call rand | xor edx, edx | div ebx | mov cl, 2 | shl eax, cl | popa', ''],
    ['push ebx | call own | pop ebx | ret | own: mov ebx, 9', ''],
  ])('%s finds "%s"', async (code, found) => {
    expect((await check('ia32', program(code, DATA), { input: '5' })).found).toBe(found);
  });
});

describe('without their include files', () => {
  const output = (source: string, input = '') => {
    const { machine, host } = load(source.replaceAll(' | ', '\n'), { input });
    expect(machine.run(1e5).reason).toBe('halt');
    return host.stdout;
  };

  test("asm_io's dumps are laid out as the book shows them", () => {
    const text = output(
      '%include "../lib/asm_io.inc" | section .data | m: db "Hi", 1 | times 13 db 32 | section .text | global asm_main | asm_main: mov eax, -1 | inc eax | dump_regs 1 | dump_mem 2, m, 0 | ret',
    );
    expect(text.split('\n')).toEqual([
      'Register Dump # 1',
      'EAX = 00000000 EBX = 00000000 ECX = 00000000 EDX = 00000000',
      expect.stringMatching(/^ESI = 00000000 EDI = 00000000 EBP = 00000000 ESP = BF.{6}$/),
      expect.stringMatching(/^EIP = 0804900. FLAGS = 0256 {10}ZF AF PF {3}$/),
      'Memory Dump # 2 Address = 0804A000',
      `0804A000 48 69 01 ${'20 '.repeat(13)}"Hi?${' '.repeat(13)}"`,
      '',
    ]);
  });

  // The expected texts are what SASM's own io.inc prints.
  test.each([
    ['mov ebx, -3 | PRINT_DEC 4, bl | PRINT_UDEC 4, bl | PRINT_HEX 4, bx', '', '-3253fffd'],
    ['PRINT_DEC 1, 200 | PRINT_UDEC 2, w | mov esi, 1 | PRINT_DEC 2, [w+2*esi]', '', '-5665534300'],
    ['push 99 | PRINT_DEC 4, [esp] | pop eax | PRINT_STRING "a" | PRINT_CHAR 66', '', '99aB'],
    ['GET_DEC 1, eax | PRINT_HEX 4, eax | GET_UDEC 2, eax | PRINT_HEX 4, eax', '-2 65535', 'fffffffeffff'],
    ['mov dx, 3 | GET_STRING w, dx | PRINT_STRING w | GET_CHAR ebx | PRINT_CHAR bl', 'abcdef', 'abc'],
    ['GET_DEC 2, w | PRINT_DEC 2, w | stc | NEWLINE | PRINT_DEC 1, 0 | setc al | PRINT_DEC 1, al', '', '-2\n01'],
  ])('io.inc: %s', (code, input, expected) => {
    expect(
      output(
        `%include "io.inc" | section .data | w: dw -2, 300 | section .text | global CMAIN | CMAIN: ${code} | ret`,
        input,
      ),
    ).toBe(expected);
  });

  test("a built-in macro's code and errors belong to the line that calls it", () => {
    const source = (line: string) => `%include "io.inc"\nglobal main\nmain: nop\n${line}\nret`;
    const { placements, sources } = ia32.assemble(source('PRINT_DEC 4, eax'));
    expect([placements.map(({ line }) => line), sources.length]).toEqual([[3, 4, 5], 1]);
    expect(ia32.assemble(source('GET_DEC 4, al')).diagnostics).toMatchObject([
      { file: 'program.asm', line: 4, message: expect.stringContaining('too small') },
    ]);
  });
});

test.each([
  ['bits 64\nglobal main\nmain: push rbp\nmov rbp, rsp\nsyscall', '64-bit-code', 1],
  ['.globl main\nmain: pushq %rbp\nmovq %rsp, %rbp\nleaq text(%rip), %rdi\nret', '64-bit-code', 2],
  ['extern _ExitProcess@4, MessageBoxA\nglobal main\nmain: call MessageBoxA\ncall _ExitProcess@4', 'windows-api', 3],
  ['extern exit\nimport exit msvcrt.dll\nsegment code use32 class=code\nstart: call [exit]', 'windows-api', 2],
  ['extern prinft\nglobal main\nmain: call prinft\nret', 'external-symbol', 3],
])('%j gets one error', (source, code, line) => {
  expect(ia32.assemble(source).diagnostics).toMatchObject([{ code, line }]);
});

test('the manual names only functions that exist', () => {
  const page = readFileSync(new URL('../../docs/machines/c-library.md', import.meta.url), 'utf8');
  const names = page
    .split('## ')[2]
    .match(/(?<= `)\w+(?=`)/g)
    .filter((name) => name.length > 1);
  expect(names.length).toBeGreaterThan(140);
  expect(ia32.assemble(`extern ${names}\n_start: nop\ndd ${names}`).diagnostics).toEqual([]);
});
