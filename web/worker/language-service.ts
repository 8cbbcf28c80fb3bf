// Answers the editor's questions about a project, from src/language.

import type { Diagnostic, Span } from '../../src/core/diagnostic.ts';
import type { Token } from '../../src/core/program.ts';
import {
  type Completions,
  completionsAt,
  definitionAt,
  type Hover,
  hoverAt,
  type Position,
} from '../../src/language/index.ts';
import type { Remark } from '../../src/pictures/remarks.ts';
import { type Project, sameProgram } from '../../src/project/project.ts';
import { type Excerpt, holds } from '../excerpt.ts';
import { Build } from './build.ts';
import { type ListedLine, listingOf } from './listing.ts';
import { SourceReading } from './source-reading.ts';

export interface Cursor extends Position {
  readonly file: string;
}

export interface SourceReport {
  /** Of the whole program. */
  readonly diagnostics: readonly Diagnostic[];
  /** These and the listing are of the excerpt only. */
  readonly tokens: readonly Token[];
  /** Absent while the program does not assemble. */
  readonly listing?: readonly ListedLine[];
  /** Those that pin pictures. */
  readonly remarks: readonly Remark[];
  /** The names that a sweep can vary, with their values. */
  readonly constants: readonly { readonly name: string; readonly value: number }[];
}

export class LanguageService {
  private latest: SourceReading | undefined;

  /** @throws InputError when the files cannot make a program at all. */
  async report(project: Project, excerpt: Excerpt): Promise<SourceReport> {
    const { diagnostics, tokens, machine, program, constants, remarks, isPart } = (
      await this.reading(project, excerpt.file)
    ).whole;
    // Without the pictures' code the editor still works, and the shelf says that it could not be loaded.
    const pins = remarks.length > 0 ? await import('../../src/pictures/pins.ts').catch(() => undefined) : undefined;
    const badRemarks = isPart && machine && pins ? pins.remarkProblems(machine, remarks) : [];
    return {
      remarks,
      diagnostics: [...diagnostics, ...badRemarks],
      tokens: tokens.filter((token) => holds(excerpt, token)),
      listing: machine ? listingOf(machine, excerpt) : program && [],
      constants,
    };
  }

  /** The file that the cases of `spec` would grade while `shown` is in the editor. */
  async graded(project: Project, spec: string, shown: string): Promise<string> {
    return (await import('./exercise.ts')).gradedFile(await Build.of(project), spec, shown);
  }

  async hover(project: Project, cursor: Cursor): Promise<Hover | undefined> {
    const analysis = (await this.reading(project, cursor.file)).own;
    return analysis && hoverAt(analysis, cursor);
  }

  async complete(project: Project, cursor: Cursor): Promise<Completions | undefined> {
    const analysis = (await this.reading(project, cursor.file)).own;
    return analysis && completionsAt(analysis, cursor);
  }

  /** A name that one module takes from another is looked for in the linked program. */
  async definition(project: Project, cursor: Cursor): Promise<Span | undefined> {
    const { build, own: analysis } = await this.reading(project, cursor.file);
    const token = analysis?.tokenAt(cursor);
    if (!analysis || !token) return undefined;
    const linked = project.program.length > 1 ? build.assemble().symbols : [];
    const named = linked.filter(({ name, local }) => !local && name === analysis.textOf(token));
    const elsewhere = named.some(({ definition }) => definition?.file === cursor.file) ? undefined : named[0];
    return elsewhere?.definition ?? definitionAt(analysis, cursor);
  }

  /** A long file takes a while to assemble, so all questions about one text share that work. */
  private async reading(project: Project, file: string): Promise<SourceReading> {
    if (this.latest?.file !== file || !sameProgram(this.latest.project, project))
      this.latest = new SourceReading(project, await Build.of(project), file);
    return this.latest;
  }
}
