// What Linux and DOS give a program.
import { describe, expect, test } from 'vitest';
import { dos, linux } from './machine-support.ts';

const call = (...values: (number | string)[]) =>
  `${values.map((value, i) => `mov ${['eax', 'ebx', 'ecx', 'edx'][i]}, ${value}`).join(' | ')} | int 0x80`;
const errno = (number: number) => 2 ** 32 - number;

describe('Linux', () => {
  const ECHO = `again: ${call(3, 0, 'buffer', 8)} | mov edx, eax | ${call(4, 1)} | test eax, eax | jnz again`;
  const BUFFER = 'buffer: times 8 db 0';

  test('the stack holds argc, argv and an empty environment', () => {
    const { machine, read } = linux('nop', '', { args: ['p', 'é'] });
    const [argc, , second, argvEnd, environmentEnd] = [0, 1, 2, 3, 4].map((i) =>
      machine.readCell(read('ESP')[0] + 4 * i),
    );
    expect([argc, argvEnd, environmentEnd]).toEqual([2, 0, 0]);
    expect([0, 1, 2].map((i) => machine.readCell(second + i, 1))).toEqual([0xc3, 0xa9, 0]);
  });

  test('the status of exit is the low byte of EBX', () => {
    expect(linux(call(1, 0x107)).machine.run()).toMatchObject({ reason: 'halt', status: 7 });
  });

  test('descriptors 1 and 2 are standard output and standard error', () => {
    const { host } = linux(`${call(4, 1, 'text', 1)} | ${call(4, 2, 'text + 1', 1)}`, 'text: db "ab"').finish();
    expect([host.stdout, host.stderr]).toEqual(['a', 'b']);
  });

  test('read takes what is at hand, and waits when there is nothing', () => {
    const { machine, host } = linux(ECHO, BUFFER, { interactive: true, input: 'one\ntwo\nthree' });
    expect([machine.run().reason, host.stdout]).toEqual(['input', 'one\ntwo\nthree']);
    host.type('!');
    host.endInput();
    expect([machine.run().reason, host.stdout]).toEqual(['halt', 'one\ntwo\nthree!']);
  });

  test('after a rewind, read takes what it took the first time', () => {
    const { machine, host } = linux(ECHO, BUFFER, { interactive: true });
    const start = machine.snapshot();
    for (const text of ['a', 'bc', 'd']) {
      host.type(text);
      machine.run();
    }
    const { instructions } = machine;
    machine.restore(start);
    expect([machine.run().reason, machine.instructions]).toEqual(['input', instructions]);
  });

  test('a file can be made, written, sought and read', () => {
    const { host, read, machine, at } = linux(
      `${call(5, 'name', 0x42)} | mov esi, eax | ${call(4, 'esi', 'name', 4)} | ${call(19, 'esi', -3, 2)} | ${call(3, 'esi', 'buffer', 8)}`,
      `name: db "file", 0 | ${BUFFER}`,
      { files: {} },
    ).finish();
    expect([...read('ESI', 'EAX'), machine.readCell(at('buffer'))]).toEqual([3, 3, 0x656c69]);
    expect(new TextDecoder().decode(host.files?.contents('file'))).toBe('file');
  });

  test.each([
    ['a missing file', call(5, 'name', 0), { files: {} }, 2],
    ['a host without files', call(5, 'name', 0), {}, 13],
    ['O_EXCL on a file that exists', call(5, 'name', 0xc1), { files: { file: '' } }, 17],
    ['a descriptor that is not open', call(6, -1), {}, 9],
    ['a buffer that is not mapped', call(4, 1, 'name', -1), {}, 14],
    ['reading into code', call(3, 0, '_start', 1), { input: 'x' }, 14],
    ['seeking in a stream', call(19, 0, 0, 0), {}, 29],
    ['opening without end', `again: ${call(5, 'name', 0)} | test eax, eax | jns again`, { files: { file: '' } }, 24],
  ])('%s gives its errno', (_, code, options, number) => {
    expect(linux(code, 'name: db "file", 0', options).finish().read('EAX')).toEqual([errno(number)]);
  });

  test('brk maps zeros, takes pages back, and refuses what is out of range', () => {
    const grow = `lea ebx, [esi + 5000] | ${call(45)}`;
    const { machine, read } = linux(
      `${call(45, 0)} | mov esi, eax | ${grow} | mov dword [esi + 4096], 7 | ${call(45, 'esi')} | ${grow} | mov edi, [esi + 4096]
      ${call(45, -1)} | sub eax, esi | mov ebp, eax | ${call(45, 'esi')} | mov eax, [esi + 4096]`,
    );
    expect(machine.run().message).toMatch(/mov eax.*not mapped/);
    expect(read('EDI', 'EBP')).toEqual([0, 5000]);
  });

  test('only the pages in use count towards the cap on memory', () => {
    const { machine, read } = linux(
      'mov edi, big | again: mov [edi], edi | add edi, 8192 | inc ecx | jmp again',
      'section .bss | big: resb 1 << 30',
      {
        maxMemory: 1,
      },
    );
    expect(machine.run()).toMatchObject({ reason: 'limit', limit: 'memory' });
    // A mebibyte is 256 pages, of which the code and the stack have one each.
    expect(read('ECX')).toEqual([254]);
  });
});

describe('DOS', () => {
  const dosCall = (ax: number) => `mov ax, ${ax} | int 0x21`;
  const hook = (vector: number) => `mov dx, handler | ${dosCall(0x2500 + vector)}`;

  test.each([
    ['ret', 0],
    [dosCall(0x4c05), 5],
    [dosCall(0), 0],
    ['hlt', undefined],
  ])('%s ends the program', (code, status) => {
    const stop = dos(`${code} | int3`).machine.run();
    expect([stop.reason, stop.status]).toEqual(['halt', status]);
  });

  test('the command tail is at offset 80h', () => {
    const { host } = dos(`mov dx, 0x81 | mov cl, [0x80] | inc cx | mov bx, 1 | ${dosCall(0x4000)}`, '', {
      args: ['p', 'a', 'bc'],
    }).finish();
    expect(host.stdout).toBe(' a bc\r');
    expect(() => dos('nop', '', { args: ['p', 'x'.repeat(126)] })).toThrow('room for 126');
  });

  test('functions 2, 6 and 9 and the BIOS teletype print', () => {
    const code = `mov dl, 'a' | ${dosCall(0x200)} | inc dl | ${dosCall(0x600)} | mov dx, text | ${dosCall(0x900)} | mov ax, 0xe21 | int 0x10`;
    expect(dos(code, 'text: db "cd$e"').finish().host.stdout).toBe('abcd!');
  });

  test('function 1 echoes, 8 does not, and either line end is one Enter', () => {
    const keys = `${dosCall(0x100)} | mov bl, al | ${dosCall(0x800)} | mov bh, al | ${dosCall(0x700)} | mov cl, al | mov ah, 0 | int 0x16`;
    const { host, read } = dos(keys, '', { input: 'a\r\n\nz' }).finish();
    expect([host.stdout, ...read('BL', 'BH', 'CL', 'AL')]).toEqual(['a', 0x61, 13, 13, 0x7a]);
  });

  test('the end of the input is Ctrl-Z once, and then a fault', () => {
    const { machine, read } = dos(`again: ${dosCall(0x800)} | mov bl, al | jmp again`);
    expect([machine.run(100).message, ...read('BL')]).toEqual([
      'int 0x21 waits for a key, but the input has ended',
      0x1a,
    ]);
  });

  test('function 0Ah waits for a whole line, and drops what does not fit', () => {
    const { machine, host, at, read } = dos(
      `mov dx, line | ${dosCall(0xa00)} | ${dosCall(0x800)}`,
      'line: db 4, 0, "....."',
      {
        interactive: true,
        input: 'abc',
      },
    );
    expect(machine.run().reason).toBe('input');
    host.type('de\nf');
    machine.run();
    expect([1, 2, 3, 4, 5, 6].map((i) => machine.readCell(at('line') + BigInt(i), 1))).toEqual([3, 97, 98, 99, 13, 46]);
    expect(read('AL')).toEqual([102]);
  });

  test('the handle calls make, write and read files, and set CF on failure', () => {
    const { host, read } = dos(
      `mov dx, name | ${dosCall(0x3d00)} | mov si, ax | sbb di, di | ${dosCall(0x3c00)} | mov bx, ax | mov cx, 3 | ${dosCall(0x4000)}
      xor cx, cx | mov dx, 1 | ${dosCall(0x4200)} | mov dx, name | mov cx, 9 | ${dosCall(0x3f00)} | mov bp, [name]`,
      'name: db "abc", 0',
      { files: {} },
    ).finish();
    expect(read('SI', 'DI', 'BX', 'AX', 'CF', 'BP')).toEqual([2, 0xffff, 5, 2, 0, 0x6362]);
    expect(new TextDecoder().decode(host.files?.contents('abc'))).toBe('abc');
  });

  test('an address is 16 times the segment plus an offset that wraps at 64 KiB', () => {
    const { machine } = dos('push 0x2001 | pop es | mov bx, 0xffff | mov si, 4 | mov byte [es:bx + si], 9').finish();
    expect(machine.readCell(0x20013, 1)).toBe(9);
  });

  test('the same code runs under two values of CS', () => {
    const { read } = dos(
      'call 0x1000:where | mov bx, ax | call 0x1001:where - 16 | sub bx, ax',
      'where: call .next | .next: pop ax | retf',
    ).finish();
    expect(read('BX', 'CS', 'SP')).toEqual([16, 0x1000, 0xfffe]);
  });

  test('INT goes through the table with IF clear, and IRET restores the flags', () => {
    const { read } = dos(
      'push 0 | pop es | mov word [es:4*0x60], handler | mov [es:4*0x60 + 2], cs | stc | int 0x60',
      'handler: pushf | pop bx | clc | iret',
    ).finish();
    expect(read('BX', 'CF', 'IF', 'SP')).toEqual([3, 1, 1, 0xfffe]);
  });

  test('a handler can pass a call on to DOS, whose flags come back', () => {
    const { read, host } = dos(
      `${dosCall(0x3521)} | mov [old], bx | mov [old + 2], es | ${hook(0x21)} | mov dl, 'x' | ${dosCall(0x200)} | mov bx, 9 | ${dosCall(0x3e00)}`,
      'handler: inc si | jmp far [cs:old] | old: dd 0',
    ).finish();
    expect([host.stdout, ...read('SI', 'AX', 'CF')]).toEqual(['x', 2, 6, 1]);
  });

  test('the handler of a divide error returns to the division', () => {
    const { read } = dos(`${hook(0)} | mov ax, 17 | div bl`, 'handler: mov bl, 5 | iret').finish();
    expect(read('AL', 'AH')).toEqual([3, 2]);
  });

  test('the trap flag raises interrupt 1 after each instruction but a load of SS', () => {
    const code = `${hook(1)} | push 0x100 | popf | mov ax, ss | mov ss, ax | nop | push 0 | popf | nop`;
    const stepped = dos(code, 'handler: inc si | iret').finish();
    const free = dos(code, 'handler: inc si | iret');
    free.machine.run();
    expect([...stepped.read('SI'), ...free.read('SI')]).toEqual([4, 4]);
  });
});
