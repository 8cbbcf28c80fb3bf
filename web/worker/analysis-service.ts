// Checks, analyses, sweeps and exercises. Each runs to its end without listening, since the page stops one by ending its worker.

import type { AnalysisReport } from '../../src/analysis/analyze/analyzer.ts';
import { Analyzer } from '../../src/analysis/analyze/analyzer.ts';
import { documentsOf } from '../../src/analysis/analyze/output/documents.ts';
import { type Section, sheetOf } from '../../src/analysis/analyze/output/sheet.ts';
import { Checker, type SkippedCheck } from '../../src/analysis/check/checker.ts';
import { gradeSubmission } from '../../src/analysis/grade/grade.ts';
import type { SubmissionResult } from '../../src/analysis/grade/results.ts';
import { Submission } from '../../src/analysis/grade/submission.ts';
import type { NamedSweep } from '../../src/analysis/sweep/chart.ts';
import { Sweep } from '../../src/analysis/sweep/sweep.ts';
import { parseSweepValues, parseVariation } from '../../src/analysis/sweep/values.ts';
import type { Task } from '../../src/analysis/task.ts';
import type { Diagnostic } from '../../src/core/diagnostic.ts';
import type { Host } from '../../src/core/host.ts';
import { MemoryHost } from '../../src/core/memory-host.ts';
import { type ReportedStop, reportStop } from '../../src/core/report.ts';
import { type Project, withMainFile } from '../../src/project/project.ts';
import type { Study } from '../state/shell.ts';
import { Build } from './build.ts';

export interface Progress {
  /** From 0 to 1. */
  readonly share: number;
}

export interface CheckReport {
  readonly findings: readonly Diagnostic[];
  readonly skipped: readonly SkippedCheck[];
  readonly stop: ReportedStop;
  readonly instructions: number;
}

export interface AnalysisView extends Pick<AnalysisReport, 'lines' | 'complaints'> {
  readonly findings: readonly Section[];
  /** By extension. */
  readonly files: Readonly<Record<'html' | 'md' | 'tex' | 'svg', string>>;
}

export interface SweepReport extends NamedSweep {
  readonly symbol: string;
}

export interface ExerciseReport extends SubmissionResult {
  readonly title: string;
}

/** These bring a program that never ends to a result. */
const MOST_CHECKED_STEPS = 10_000_000;
const MOST_SWEPT_STEPS = 2_000_000_000;
const PROGRESS_MS = 100;

/** The project's input and files. Output is dropped. */
function quietHost(build: Build): Host {
  const host = new MemoryHost({ input: build.input, files: build.contents });
  return { input: (position) => host.input(position), output: () => {}, files: host.files };
}

export class AnalysisService {
  private readonly emit: (progress: Progress) => void;

  constructor(emit: (progress: Progress) => void) {
    this.emit = emit;
  }

  async check(project: Project): Promise<CheckReport> {
    const build = await Build.toRun(project);
    const checker = await Checker.create(build.preset, build.program(), {
      ...build.machineOptions,
      host: quietHost(build),
      settings: build.project.settings,
      reassemble: (settings) => build.assemble(settings),
    });
    const stop = this.complete(checker.check(MOST_CHECKED_STEPS));
    const { machine, findings, complaints, skipped } = checker;
    const { instructions } = machine;
    return { findings: [...findings, ...complaints], skipped, stop: reportStop(machine, stop), instructions };
  }

  async analyze(project: Project, { within = '', fill = '', vary = '' }: Study): Promise<AnalysisView> {
    const build = await Build.toRun(project);
    const tables = fill.split(',').filter((table) => table.trim() !== '');
    const analyzer = new Analyzer(build.preset, build.program(), {
      ...build.machineOptions,
      host: quietHost(build),
      settings: build.project.settings,
      reassemble: ({ defines, tokens }) => build.assemble({}, defines, tokens),
      within: within.trim() || undefined,
      fill: tables,
      vary: vary.trim() === '' ? undefined : parseVariation(vary),
      maxSteps: tables.length > 0 ? undefined : MOST_SWEPT_STEPS,
    });
    const report = this.complete(analyzer.run());
    const sheet = sheetOf(project.program[0], report, analyzer.program);
    const { html, markdown, latex, svg } = documentsOf(sheet, report.graph);
    const { lines, complaints } = report;
    return {
      lines,
      complaints,
      findings: sheet.findings,
      files: { html: html(), md: markdown(), tex: latex(), svg: svg() },
    };
  }

  async sweep(project: Project, symbol: string, values: string): Promise<SweepReport> {
    const build = await Build.toRun(project);
    build.program();
    const sweep = new Sweep(build.preset, {
      ...build.machineOptions,
      symbol,
      values: parseSweepValues(values),
      assemble: (defines) => build.assemble({}, defines),
      settings: build.project.settings,
      host: quietHost(build),
      maxSteps: MOST_SWEPT_STEPS,
    });
    return { ...this.complete(sweep.run()), name: project.program[0], symbol };
  }

  /** Grades the main file against the spec of that name, as `mixlab test` does. */
  /** `shown` is the file in the editor. */
  async exercise(project: Project, specName: string, shown: string = project.program[0]): Promise<ExerciseReport> {
    const build = await Build.of(project);
    const { exerciseIn, gradedFile } = await import('./exercise.ts');
    const graded = withMainFile(project, await gradedFile(build, specName, shown));
    const [spec, [main, ...others]] = await exerciseIn(graded, specName);
    const submission = new Submission(build.definition, spec, [main, ...spec.modules], others);
    return { ...this.complete(gradeSubmission(spec, submission)), title: spec.title };
  }

  private complete<T>(task: Task<T>): T {
    for (let told = performance.now(); ; ) {
      const { done, value } = task.next();
      if (done) return value;
      if (value === undefined || performance.now() - told < PROGRESS_MS) continue;
      this.emit({ share: value });
      told = performance.now();
    }
  }
}
