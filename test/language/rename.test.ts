import fc from 'fast-check';
import { expect, test } from 'vitest';
import { highlightsOf, renameEdits, renameTarget } from '../../src/language/index.ts';
import { AWKWARD_PROGRAMS, analyse, applied, cursor, loaded, PROGRAMS } from './support.ts';

/** In these sources | ends a line. */
function rename(language: string, marked: string, name: string) {
  const text = marked.replaceAll('|', '\n');
  return applied(text.replace('‸', ''), renameEdits(...cursor(language, text), name)).replaceAll('\n', '|');
}

// biome-ignore format: a case to a line
test.each([
  ['a symbol in any case, but not a remark or ALF', 'mixal', 'X EQU 1| LDA ‸x X| ALF X', 'LONG', 'LONG EQU 1| LDA LONG X| ALF X'],
  ['one 2H of several', 'mixal', ' JMP 2F|‸2H JMP 2F|2H JMP 2B| JMP 2B', '3H', ' JMP 3F|3H JMP 2F|2H JMP 3B| JMP 2B'],
  ['a local label to a digit', 'mms', 'Main JMP ‸1F|1H SWYM| JMP 1B', '7', 'Main JMP 7F|7H SWYM| JMP 7B'],
  ['a local label to a name', 'mixal', ' JMP 2F|2H NOP| JMP ‸2B', 'LOOP', ' JMP LOOP|LOOP NOP| JMP LOOP'],
  ['a name to a local label', 'mms', 'Main JMP L|‸L SWYM| JMP L', '4H', 'Main JMP 4F|4H SWYM| JMP 4B'],
  ['a name in skipped lines and in a macro never called', 'mixal', '‸X EQU 1|M MACR| LDA X| ENDM| IF Z,1| STA X| ENDI| HLT', 'Y', 'Y EQU 1|M MACR| LDA Y| ENDM| IF Z,1| STA Y| ENDI| HLT'],
  ['a parameter, and not the symbol that it hides', 'mixal', 'P EQU 1|M MACR ‸P| LDA P| ALF P| ENDM| M P', 'Q', 'P EQU 1|M MACR Q| LDA Q| ALF Q| ENDM| M P'],
  ['the private label of one macro', 'mixal', 'A MACR| LOCL L|‸L JMP L| ENDM|B MACR| LOCL L|L JMP L| ENDM| A| A| B', 'K', 'A MACR| LOCL K|K JMP K| ENDM|B MACR| LOCL L|L JMP L| ENDM| A| A| B'],
  ['a MIXAL macro', 'mixal', 'M MACR| NOP| ENDM| ‸M| m', 'N', 'N MACR| NOP| ENDM| N| N'],
  ['a name under a prefix', 'mms', 'x IS 1| PREFIX A:|‸x IS :x|y IS x| PREFIX :|Main SET $1,A:x', 'z', 'x IS 1| PREFIX A:|z IS :x|y IS z| PREFIX :|Main SET $1,A:z'],
  ['a label with a dot', 'asm', 'a:|‸.x: jmp .x|%if 0|jmp .x|%endif|b:|.x: jmp a.x|jmp .x', '.y', 'a:|.y: jmp .y|%if 0|jmp .y|%endif|b:|.x: jmp a.y|jmp .x'],
  ['the owner of labels with dots', 'asm', '‸a:|.x: jmp .x|ab: jmp a.x|.x: jmp ab.x', 'c', 'c:|.x: jmp .x|ab: jmp c.x|.x: jmp ab.x'],
  ['a structure with its size', 'asm', 'struc ‸p|.x: resd 1|endstruc|mov eax, p_size + p.x', 'q', 'struc q|.x: resd 1|endstruc|mov eax, q_size + q.x'],
  ['every definition of a macro', 'asm', '%assign i 0|%assign i ‸i+1|%ifdef i|mov eax, i|%endif|%undef i', 'k', '%assign k 0|%assign k k+1|%ifdef k|mov eax, k|%endif|%undef k'],
  ['the parameter of a %define', 'asm', 'x equ 1|%define f(x) ‸x+1|mov eax, f(x)', 'y', 'x equ 1|%define f(y) y+1|mov eax, f(x)'],
  ['a Cyrillic label', 'nar2', '‸крај: bes КРАЈ', 'стоп', 'стоп: bes стоп'],
  ['a name in a source with errors', 'nar1', '‸x: mua x|mua x +|oops', 'y', 'y: mua y|mua y +|oops'],
])('renames %s', (_, language, marked, name, expected) => {
  expect(rename(language, marked, name)).toBe(expected);
});

// biome-ignore format: a case to a line
test.each([
  ['a name that is taken', 'mixal', '‸A EQU 1|B EQU 2| HLT', 'b', 'already defined on line 2'],
  ['a name taken by an equal constant, which NASM would accept', 'asm', '‸a equ 1|b equ 1|nop', 'b', 'already defined on line 2'],
  ["a macro's name", 'asm', '%define m 1|‸a: nop', 'm', 'already defined on line 1'],
  ['a name that an undefined symbol has', 'mixal', '‸A LDA B', 'B', 'B on line 1 would then mean something else'],
  ['a name used on a skipped line', 'asm', '‸a: nop|%if 0|jmp b|%endif', 'b', 'b on line 3 would then mean something else'],
  ['a name that a parameter would hide', 'mixal', '‸A EQU 1|M MACR P| LDA A| ENDM| HLT', 'P', 'on line 3 would then mean something else'],
  ['a digit that captures another jump', 'mixal', ' JMP 2F|‸1H NOP|2H HLT', '2H', '2F on line 1 would then mean something else'],
  ['a number', 'mixal', '‸A JMP A', '12', 'not a name'],
  ['an expression', 'nar2', '‸a: bes a', 'b+c', 'not a name'],
  ['two words', 'mms', 'Main JMP ‸A|A SWYM', 'B C', 'one word'],
  ['nothing', 'mms', 'Main JMP ‸A|A SWYM', '', 'one word'],
  ['a register', 'asm', '‸a: jmp a', 'eax', 'not a name'],
  ['an index register', 'nar2', '‸a: zar', 'X3', 'index register'],
  ['a predefined name', 'mms', '‸a IS 5|Main TRAP 0,Halt,0', 'Halt', 'cannot rename a to "Halt"'],
  ['to take away the entry point', 'mms', '‸Main SWYM', 'Start', '"Start": then the program has no Main'],
  ['a symbol that the source does not define', 'mms', 'Main TRAP 0,‸Halt,0', 'Stop', 'not defined in the source'],
  ['the size of a structure', 'asm', 'struc p|.x: resd 1|endstruc|mov eax, ‸p_size', 'q', 'takes its name from p'],
  ['an instruction', 'mixal', ' ‸HLT', 'STOP', 'no symbol or macro here'],
])('refuses %s', (_, language, marked, name, message) => {
  expect(() => rename(language, marked, name)).toThrow(message);
});

test('the part to rename leaves out a prefix', () => {
  const { span, text } = renameTarget(...cursor('mms', ' PREFIX A:\nx IS 1\n PREFIX :\nMain SET $1,‸A:x'));
  expect([text, span.column, span.length]).toEqual(['x', 15, 1]);
});

test('a rename reaches included files, from either side', () => {
  const [analysis, position] = cursor('asm', '%include "a.inc"\n_start: call ‸f', { files: { 'a.inc': 'f: ret' } });
  const expected = [
    { file: 'a.inc', line: 1, column: 1, length: 1, text: 'go' },
    { file: 'p.asm', line: 2, column: 14, length: 1, text: 'go' },
  ];
  expect(renameEdits(analysis, position, 'go')).toEqual(expected);
  expect(renameEdits(analysis.of('a.inc'), { line: 1, column: 1 }, 'go')).toEqual(expected);
});

test('any name but that of the entry point can take a fresh one, and the program stays the same', () => {
  const programs = fc.oneof(fc.constantFrom(...AWKWARD_PROGRAMS), fc.constantFrom(...PROGRAMS));
  fc.assert(
    fc.property(programs, fc.nat(), ({ language, text, files }, pick) => {
      const before = analyse(language, text, { files });
      const names = highlightsOf(before).filter(
        ({ span, defines }) => defines && !/^(Main|main|_start)$/.test(before.textOf(span)),
      );
      fc.pre(names.length > 0 && before.assembly.program !== undefined);
      const { span } = names[pick % names.length];
      const edits = renameEdits(before, span, `${/^(\.|%%)?/.exec(before.textOf(span))[0]}ZQ9`);
      const after = before.withEdits(edits);
      expect(after.lineText(span.line)).toContain('ZQ9');
      expect(loaded(after)).toEqual(loaded(before));
    }),
    { numRuns: 150 },
  );
});
