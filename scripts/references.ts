// Writes docs/machines/instructions/ from the instruction tables, and docs/machines/README.md from the registry: npm run references.
// A test fails when a page is out of date.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { MachineEntry, OperationInfo } from '../src/core/definition.ts';
import { optionName } from '../src/core/settings.ts';
import { MACHINES } from '../src/machines/registry.ts';

const plain = (text = ''): string => text.replace(/[|*_<[\]$\\]/g, '\\$&');
const code = (text: string): string => text && `\`${text.replaceAll('|', '\\|')}\``;

function markdownTable([head, ...rows]: readonly (readonly string[])[]): string {
  return [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |\n`).join('');
}

function table(operations: readonly OperationInfo[], kind: OperationInfo['kind']): string {
  const width = kind === 'instruction' ? 5 : 3;
  const rows = operations
    .filter((operation) => operation.kind === kind)
    .map(({ mnemonic, operands, meaning, encoding, cost }) => [
      code(mnemonic),
      operands.split(' | ').map(code).join('; '),
      ...[meaning, encoding, cost].map(plain),
    ]);
  return markdownTable(
    [['Name', 'Operands', 'Meaning', 'Encoding', 'Cost'], ...rows].map((row) => row.slice(0, width)),
  );
}

const namesOf = (operations: readonly OperationInfo[]): string =>
  operations.map(({ mnemonic }) => code(mnemonic)).join(', ');

const codeOf = ({ encoding, cost }: OperationInfo): string => `${encoding} ${cost}`;

/** The instructions that share an encoding and a cost, which are names for one thing. */
function synonyms(operations: readonly OperationInfo[]): Map<string, OperationInfo[]> {
  const groups = new Map<string, OperationInfo[]>();
  for (const row of operations)
    if (row.kind === 'instruction') groups.set(codeOf(row), [...(groups.get(codeOf(row)) ?? []), row]);
  return groups;
}

/** How a setting changes the operations. A further name for an instruction that stays gets no row of its own. */
function differences(usual: readonly OperationInfo[], operations: readonly OperationInfo[]): string[] {
  const names = new Set(operations.map(({ mnemonic }) => mnemonic));
  const missing = usual.filter(({ mnemonic }) => !names.has(mnemonic));
  const [staying, here] = [usual.filter((row) => !missing.includes(row)), operations].map(synonyms);
  const known = new Set(usual.map((row) => JSON.stringify(row)));
  const others = operations.filter((row) => !known.has(JSON.stringify(row)) && !staying.has(codeOf(row)));
  const renamed = [...staying]
    .map(([key, rows]) => [rows, here.get(key) ?? rows].map(namesOf))
    .filter(([before, after]) => before !== after);
  const added = (kind: OperationInfo['kind']): string[] =>
    others.some((other) => other.kind === kind) ? [`These ${kind}s are added or differ.\n`, table(others, kind)] : [];
  return [
    ...added('instruction'),
    ...(renamed.length > 0
      ? ['These have other names.\n', markdownTable([['Usual name', 'Names here'], ...renamed])]
      : []),
    ...added('directive'),
    ...(missing.length > 0 ? [`Absent: ${namesOf(missing)}.\n`] : []),
  ];
}

export async function referencePage(entry: MachineEntry): Promise<string> {
  const definition = await entry.load();
  const usual = definition.operations();
  const sections = [
    `# ${entry.title} instructions\n`,
    `<!-- Generated from the instruction table by npm run references. -->\n\n[Another page](../${manualOf(entry)}) describes the machine, and the names that are used here.\n`,
    table(usual, 'instruction'),
    '## Directives\n',
    table(usual, 'directive'),
  ];
  for (const { key, choices = [] } of entry.settings) {
    for (const choice of choices) {
      const parts = differences(usual, definition.operations({ [key]: choice }));
      if (parts.length > 0) sections.push(`## With \`--${optionName(key)} ${choice}\`\n`, ...parts);
    }
  }
  return sections.join('\n');
}

export const pageOf = ({ name }: MachineEntry): URL =>
  new URL(`../docs/machines/instructions/${name}.md`, import.meta.url);

export const INDEX_PAGE = new URL('../docs/machines/README.md', import.meta.url);

/** A machine's page in docs/ has its name. Models of one machine, such as nar1 and nar2, may share that of the family. */
function manualOf({ name }: MachineEntry): string {
  const pages = [name, name.replace(/\d+$/, '')].map((stem) => `${stem}.md`);
  return pages.find((page) => existsSync(new URL(page, INDEX_PAGE))) ?? pages[0];
}

/** A machine may keep its assembly language on a page of its own. */
function assemblerOf({ name }: MachineEntry): string {
  const page = `${name}-assembler.md`;
  return existsSync(new URL(page, INDEX_PAGE)) ? `, [its assembler](${page})` : '';
}

export function indexPage(): string {
  const rows = MACHINES.map((entry) => [
    `[${entry.title}](${manualOf(entry)})${assemblerOf(entry)}`,
    code(entry.name),
    entry.extensions.map(code).join(', '),
    entry.settings.map(({ key }) => code(key)).join(', '),
    `[table](instructions/${entry.name}.md)`,
  ]);
  return `# The machines

<!-- Generated from the registry by npm run references. -->

Each name leads to the page that describes the machine. [Another page](compare.md) sets them side by side.
The settings are spelled as in test specs, launch configurations and the library: \`byteSize\` is \`--byte-size\` on the command line.

${markdownTable([['Machine', code('--machine'), 'Files', 'Settings', 'Instructions'], ...rows])}`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(INDEX_PAGE, indexPage());
  for (const entry of MACHINES) {
    mkdirSync(new URL('.', pageOf(entry)), { recursive: true });
    writeFileSync(pageOf(entry), await referencePage(entry));
  }
}
