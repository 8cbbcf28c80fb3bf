// Assembles fragments for the analysis tests. Statements are separated by `;` or new lines, one to a source line, so
// that statement k is on line k; a label is written `NAME: `.
import { loadFiles } from '../../src/core/load.ts';
import { loadMachine } from '../../src/index.ts';

export const file = (name: string, text: string) => ({ name, bytes: new TextEncoder().encode(text) });

export function source(fragment: string) {
  return `${fragment
    .split(/[;\n]/)
    .map((text) => text.trim().replace(/^(?:(\w+): ?)?/, '$1 '))
    .join('\n')}\n`;
}

export async function load(machine: string, texts: string | string[], settings = {}) {
  const definition = await loadMachine(machine);
  const files = [texts].flat().map((text, i) => file(`p${i || ''}`, text));
  const assemble = (more = {}) => loadFiles(definition, files, { ...settings, ...more });
  const { program, diagnostics } = assemble();
  if (!program) throw new Error(JSON.stringify(diagnostics));
  return { definition, program, assemble };
}

export const EXIT_LINUX = 'mov eax, 1\nxor ebx, ebx\nint 0x80\n';
