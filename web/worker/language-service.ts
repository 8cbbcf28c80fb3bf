// Answers the editor's questions about a project, from src/language.

import type { Diagnostic, Span } from '../../src/core/diagnostic.ts';
import { entryNamed, extensionOf } from '../../src/core/load.ts';
import type { Assembly, Token } from '../../src/core/program.ts';
import { unlessRefused } from '../../src/debug/names.ts';
import {
  Analysis,
  type Completions,
  completionsAt,
  definitionAt,
  type Hover,
  hoverAt,
  type Position,
} from '../../src/language/index.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { type Remark, remarksIn } from '../../src/pictures/remarks.ts';
import { fileNamed, type Project } from '../../src/project/project.ts';
import { Build } from './build.ts';
import { type ListedLine, listingOf } from './listing.ts';

export interface Cursor extends Position {
  readonly file: string;
}

export interface SourceReport {
  /** Of the whole program. */
  readonly diagnostics: readonly Diagnostic[];
  readonly tokens: readonly Token[];
  /** Absent while the program does not assemble. */
  readonly listing?: readonly ListedLine[];
  /** Those that pin pictures. */
  readonly remarks: readonly Remark[];
  /** The names that a sweep can vary, with their values. */
  readonly constants: readonly { readonly name: string; readonly value: number }[];
}

/** The file by itself, if it is source text. */
function analyse(build: Build, file: string): Analysis | undefined {
  const { project, definition, include } = build;
  const text = fileNamed(project, file)?.text;
  const entry = entryNamed(MACHINES, project.machine);
  const isProgram = project.program.includes(file) || entry.extensions.includes(extensionOf(file).toLowerCase());
  if (text === undefined || !isProgram || definition.isObject(build.file(file))) return undefined;
  const shaping = entry.settings.filter(({ stage }) => stage === 'assemble');
  const settings = Object.fromEntries(shaping.map(({ key }) => [key, project.settings[key]]));
  const alone = project.program.length === 1 && project.program[0] === file;
  return new Analysis(definition, file, text, { settings, include, defines: alone ? project.defines : {} });
}

function constantsOf({ symbols }: Assembly): SourceReport['constants'] {
  return symbols
    .filter(({ kind, local, definition }) => kind === 'constant' && !local && definition)
    .map(({ name, value }) => ({ name, value: Number(value) }));
}

export class LanguageService {
  /** @throws InputError when the files cannot make a program at all. */
  async report(project: Project, file: string): Promise<SourceReport> {
    const build = await Build.of(project);
    const own = analyse(build, file);
    const whole = build.assemble();
    const { program } = whole;
    const isPart = whole.sources.some(({ name }) => name === file) || project.program.includes(file);
    const options = { engine: 'interpreter' } as const;
    const machine = isPart ? program && unlessRefused(() => build.definition.create(program, options)) : own?.machine;
    const includedTokens = (): Token[] =>
      project.program.flatMap((name) => analyse(build, name)?.assembly.tokens.filter((t) => t.file === file) ?? []);
    const remarks = remarksIn(whole.sources);
    // Without the pictures' code the editor still works, and the shelf says that it could not be loaded.
    const pins = remarks.length > 0 ? await import('../../src/pictures/pins.ts').catch(() => undefined) : undefined;
    const badRemarks = isPart && machine && pins ? pins.remarkProblems(machine, remarks) : [];
    return {
      remarks,
      diagnostics: [...whole.diagnostics, ...badRemarks, ...(isPart ? [] : (own?.diagnostics ?? []))],
      tokens: own?.tokens ?? (isPart ? includedTokens() : []),
      listing: machine ? listingOf(machine, file) : program && [],
      constants: constantsOf(whole),
    };
  }

  /** The file that the cases of `spec` would grade while `shown` is in the editor. */
  async graded(project: Project, spec: string, shown: string): Promise<string> {
    return (await import('./exercise.ts')).gradedFile(await Build.of(project), spec, shown);
  }

  async hover(project: Project, cursor: Cursor): Promise<Hover | undefined> {
    const analysis = analyse(await Build.of(project), cursor.file);
    return analysis && hoverAt(analysis, cursor);
  }

  async complete(project: Project, cursor: Cursor): Promise<Completions | undefined> {
    const analysis = analyse(await Build.of(project), cursor.file);
    return analysis && completionsAt(analysis, cursor);
  }

  /** A name that one module takes from another is looked for in the linked program. */
  async definition(project: Project, cursor: Cursor): Promise<Span | undefined> {
    const build = await Build.of(project);
    const analysis = analyse(build, cursor.file);
    const token = analysis?.tokenAt(cursor);
    if (!analysis || !token) return undefined;
    const linked = project.program.length > 1 ? build.assemble().symbols : [];
    const named = linked.filter(({ name, local }) => !local && name === analysis.textOf(token));
    const elsewhere = named.some(({ definition }) => definition?.file === cursor.file) ? undefined : named[0];
    return elsewhere?.definition ?? definitionAt(analysis, cursor);
  }
}
