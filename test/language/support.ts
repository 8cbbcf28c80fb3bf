// Analyses of short sources, in which ‸ marks the cursor, and the programs of the repository.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { extensionOf } from '../../src/core/load.ts';
import { sourceFile } from '../../src/core/source.ts';
import { Analysis, type Edit } from '../../src/language/index.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { root } from '../support/command.ts';

const definitions = new Map(
  await Promise.all(MACHINES.map(async (entry) => [entry.extensions[0].slice(1), await entry.load()] as const)),
);

/** `language` is the extension: mixal, mms, nar2, nar1 or asm. */
export function analyse(language: string, text: string, { files = {}, settings = {} } = {}) {
  const include = (name: string) => (name in files ? sourceFile(name, files[name]) : undefined);
  return new Analysis(definitions.get(language), `p.${language}`, text, { include, settings });
}

export function cursor(language: string, marked: string, options = {}) {
  const before = marked.slice(0, marked.indexOf('‸')).split('\n');
  const position = { line: before.length, column: before.at(-1).length + 1 };
  return [analyse(language, marked.replace('‸', ''), options), position] as const;
}

export function applied(text: string, edits: readonly Edit[]) {
  const lines = text.split('\n');
  for (const { line, column, length, text } of edits.toSorted((a, b) => b.column - a.column))
    lines[line - 1] = lines[line - 1].slice(0, column - 1) + text + lines[line - 1].slice(column - 1 + length);
  return lines.join('\n');
}

/** Sources in which blanks matter, or names are hard to follow. */
const AWKWARD = {
  mixal: `PUT     MACR    WORD,PLACE      stores five characters
        LOCL    1H,TEXT
        LDA     TEXT
        JMP     1F
TEXT    ALF     WORD
        ALF      A B   two letters
        CON     "A B"
1H      STA     PLACE
        ENDM
TWICE   MACR    X
        PUT     (A B),X
        PUT     HELLO,X+1
        HLT     all done
        ENDM
ADD     EQU     1000
ORIG 100
START   TWICE   ADD
        IF      Z,1
        ALF      FIVE
        NOP             START again
        ELSE
        NOP     START(3)
        ENDI
1H      HLT             START
        JMP     1B * back
        ALF      FIVE
        ALF     AB CD   a remark
        ALF     ' FIVE'
        ALF
ALONGERLABEL ALF "A  B"
        END     START
  and so on`,
  mms: `x IS $1;y IS $2
 LOC Data_Segment; GREG @
Text BYTE "a  b; c",' ',';',0 a remark; with a semicolon
 PREFIX Sub:
 LOC #200
Go SET :x,1 ; ADD :x,:x,1;1H SUB :x,:x,1
 BP :x,1B
 POP % nothing
 PREFIX :
# 20 "other.mms"
Main PUSHJ $0,Sub:Go;  SWYM ; SWYM
 SET y,1 + 2
 TRAP 0,Halt,0`,
  asm: `%define TWICE(x) (x) * 2
%define LIST (1) + \\
  2
%macro jump 2
  %ifidn %1, z
    j%+1 %2
  %else
%%over:  j%-1 %%over
  %endif
%endmacro
struc point
.x: resd 1
.y: resd 1
endstruc
section .data
text db "a  b ; c", 0 ; a remark \\
 that goes on
spot: times point_size db LIST
section .text
_start:mov eax,TWICE(3);remark
 .next: rep   movsb
 jump z, .next
 jump c, _start.next
 mov eax, [spot + point.y]
%if 0
 jmp .next
%endif
 int 0x80`,
  nar2: 'n2 equ 2\nпочетак:  МУА н , n2;два\n10: x: y: bes почетак\n  5, 6 ; data\n',
};

function repositoryPrograms(folder: string) {
  return readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .sort()
    .flatMap((name) => {
      const [path, language] = [join(root, folder, name), extensionOf(name).slice(1)];
      if (!definitions.has(language)) return [];
      const beside = readdirSync(dirname(path)).filter((other) => other.endsWith('.inc'));
      const files = Object.fromEntries(
        beside.map((other) => [other, readFileSync(join(dirname(path), other), 'utf8')]),
      );
      return { name: basename(path), language, text: readFileSync(path, 'utf8'), files };
    });
}

export const AWKWARD_PROGRAMS = Object.entries(AWKWARD).map(([language, text]) => ({
  name: `awkward.${language}`,
  language,
  text,
  files: {},
}));

export const PROGRAMS = [...AWKWARD_PROGRAMS, ...repositoryPrograms('examples'), ...repositoryPrograms('bench')];

/** What the machine holds once the program is loaded, found without the comparison that formatting itself makes. */
export function loaded({ assembly, machine }: Analysis) {
  const cells = assembly.placements.map(({ address, size, kind }) =>
    kind === 'reserved'
      ? size
      : Array.from({ length: Math.min(size, 64) }, (_, i) => machine?.readCell(address + BigInt(i), 1)),
  );
  return { entry: assembly.program?.entry, cells, values: assembly.symbols.map(({ value }) => String(value)).sort() };
}
