// What the assembler makes of one file of a project: by itself, and as a part of the whole program.
import type { Diagnostic } from '../../src/core/diagnostic.ts';
import { entryNamed, extensionOf } from '../../src/core/load.ts';
import type { Machine } from '../../src/core/machine.ts';
import type { Assembly, Program, Token } from '../../src/core/program.ts';
import { unlessRefused } from '../../src/debug/names.ts';
import { Analysis } from '../../src/language/index.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { type Remark, remarksIn } from '../../src/pictures/remarks.ts';
import { fileNamed, type Project, specsOf } from '../../src/project/project.ts';
import type { Build } from './build.ts';

interface Whole {
  readonly diagnostics: readonly Diagnostic[];
  readonly program?: Program;
  /** Whether the file belongs to the program. */
  readonly isPart: boolean;
  readonly remarks: readonly Remark[];
  /** Holds the file's code, if it assembles. */
  readonly machine?: Machine;
  readonly tokens: readonly Token[];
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

/** Whether the program is this file alone, assembled with the same options. */
function standsAlone({ project }: Build, { file, options, diagnostics }: Analysis): boolean {
  return (
    project.program.join() === file &&
    specsOf(project).length === 0 &&
    Object.keys(project.settings).every((key) => options.settings?.[key] !== undefined) &&
    diagnostics.every(({ code }) => code !== 'unusable-input')
  );
}

function constantsOf({ symbols }: Assembly): Whole['constants'] {
  return symbols
    .filter(({ kind, local, definition }) => kind === 'constant' && !local && definition)
    .map(({ name, value }) => ({ name, value: Number(value) }));
}

function wholeOf({ build, file, own }: SourceReading): Whole {
  const { project, definition } = build;
  const assembly = own && standsAlone(build, own) ? own.assembly : build.assemble();
  const { program } = assembly;
  const isPart = assembly.sources.some(({ name }) => name === file) || project.program.includes(file);
  const includedTokens = (): Token[] =>
    project.program.flatMap((name) => analyse(build, name)?.assembly.tokens.filter((t) => t.file === file) ?? []);
  return {
    diagnostics: [...assembly.diagnostics, ...(isPart ? [] : (own?.diagnostics ?? []))],
    program,
    isPart,
    remarks: remarksIn(assembly.sources),
    machine: isPart
      ? program && unlessRefused(() => definition.create(program, { engine: 'interpreter' }))
      : own?.machine,
    tokens: own?.tokens ?? (isPart ? includedTokens() : []),
    constants: constantsOf(assembly),
  };
}

export class SourceReading {
  /** As it was asked for; the build's has only the settings that the machine declares. */
  readonly project: Project;
  readonly build: Build;
  readonly file: string;
  readonly own: Analysis | undefined;
  private made: Whole | undefined;

  constructor(project: Project, build: Build, file: string) {
    this.project = project;
    this.build = build;
    this.file = file;
    this.own = analyse(build, file);
  }

  /** @throws InputError when the files cannot make a program at all. */
  get whole(): Whole {
    this.made ??= wholeOf(this);
    return this.made;
  }
}
