// From a project to a program, and to the options of a machine that runs it.

import type { CaseStart } from '../../src/analysis/grade/case-start.ts';
import type { AnyMachine, AssembleOptions, InputFile } from '../../src/core/definition.ts';
import { InputError } from '../../src/core/errors.ts';
import { entryNamed, loadFiles, withMachineAdvice } from '../../src/core/load.ts';
import type { MachineOptions } from '../../src/core/machine.ts';
import type { Assembly, Program } from '../../src/core/program.ts';
import { optionName, type SettingInfo, type Settings } from '../../src/core/settings.ts';
import { sourceFile } from '../../src/core/source.ts';
import { parseExpression } from '../../src/debug/expression.ts';
import { withPresets } from '../../src/debug/presets.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { bytesOf, fileNamed, type Project, specsOf, standardInput } from '../../src/project/project.ts';

/** Less than the command line's, since a browser ends a page that takes too much. */
const MAX_MEMORY_MIB = 256;

const KINDS: Readonly<Record<SettingInfo['kind'], readonly [type: string, words: string]>> = {
  flag: ['boolean', 'true or false'],
  integer: ['number', 'a number'],
  text: ['string', 'text'],
  list: ['object', 'a list'],
};

/** A link may hold anything, so only the settings that the machine declares are passed on, and only of their kind. */
function declaredSettings(infos: readonly SettingInfo[], settings: Settings): Settings {
  const given = infos.filter(({ key }) => settings[key] !== undefined);
  for (const { key, kind } of given) {
    const [type, words] = KINDS[kind];
    if (typeof settings[key] !== type) throw new InputError(`the setting ${optionName(key)} must be ${words}`);
  }
  return Object.fromEntries(given.map(({ key }) => [key, settings[key]]));
}

export class Build {
  readonly project: Project;
  readonly definition: AnyMachine;
  /** Set while a case of an exercise decides how the program runs. */
  readonly start: CaseStart | undefined;

  /** @throws InputError when the machine's code cannot be fetched, or a setting is of the wrong kind. */
  static async of(project: Project): Promise<Build> {
    const { title, load, settings } = entryNamed(MACHINES, project.machine);
    const definition = await load().catch(() => {
      throw new InputError(`${title} could not be loaded; check the connection, and reload`);
    });
    return new Build({ ...project, settings: declaredSettings(settings, project.settings) }, definition);
  }

  /** As `of`, but in the project's case if it has one. The editor does without, since finding it may run the program. */
  static async toRun(project: Project): Promise<Build> {
    const build = await Build.of(project);
    if (!project.testCase) return build;
    const [{ exerciseIn }, { caseStart }] = await Promise.all([
      import('./exercise.ts'),
      import('../../src/analysis/grade/case-start.ts'),
    ]);
    const [spec, files] = await exerciseIn(project, project.testCase.spec);
    const start = caseStart(build.definition, spec, project.testCase.name, files);
    return new Build({ ...project, settings: start.settings }, build.definition, start);
  }

  private constructor(project: Project, definition: AnyMachine, start?: CaseStart) {
    this.project = project;
    this.definition = definition;
    this.start = start;
  }

  get input(): string {
    return this.start?.testCase.input ?? standardInput(this.project);
  }

  /** Every file's bytes, by name. */
  get contents(): Record<string, Uint8Array> {
    const files = this.start?.testCase.files ?? this.project.files.map(({ name }) => this.file(name));
    return Object.fromEntries(files.map(({ name, bytes }) => [name, bytes]));
  }

  /** The machine, with the start address and the values that the project's settings give it. */
  get preset(): AnyMachine {
    if (this.start) return this.start.definition;
    return withPresets(this.definition, this.project, (machine, text) =>
      parseExpression(machine, text, { role: 'stored' }).value(),
    );
  }

  /** All that `create` takes but the host. */
  get machineOptions(): MachineOptions {
    const { settings, program, arguments: words } = this.project;
    const { maxMemory = MAX_MEMORY_MIB, args = [program[0], ...words] } = this.start?.machineOptions ?? {};
    return { ...settings, maxMemory: Math.min(maxMemory, MAX_MEMORY_MIB), args };
  }

  readonly include: AssembleOptions['include'] = (name) => {
    const file = fileNamed(this.project, name) ?? fileNamed(this.project, name.replace(/^\.\//, ''));
    return file?.text === undefined ? undefined : sourceFile(file.name, bytesOf(file));
  };

  /** @throws InputError when the project has no such file. */
  file(name: string): InputFile {
    const file = fileNamed(this.project, name);
    if (!file) throw new InputError(`there is no file named ${name} here`);
    return { name, bytes: bytesOf(file) };
  }

  /** With these settings and definitions over the project's own. */
  assemble(settings: Settings = {}, defines: Project['defines'] = {}, tokens = false): Assembly {
    const { project, include, start } = this;
    const subroutines = specsOf(project).some(({ text = '' }) => /^[^#\n]*\bcall: /m.test(text));
    const own = start?.assembleOptions ?? { ...project.settings, defines: project.defines, include, subroutines };
    const options = { ...own, ...settings, tokens, defines: { ...own.defines, ...defines } };
    const files = start?.files ?? project.program.map((name) => this.file(name));
    const assembly = loadFiles(this.definition, files, options);
    return withMachineAdvice(MACHINES, project.machine, assembly, ({ title }) => `choose ${title} in the Machine menu`);
  }

  /** @throws InputError that tells the first error. */
  program(): Program {
    const { program, diagnostics } = this.assemble();
    if (program) return program;
    const [{ file, line, message }] = diagnostics.filter(({ severity }) => severity === 'error');
    throw new InputError(`${file}:${line}: ${message}`);
  }
}
