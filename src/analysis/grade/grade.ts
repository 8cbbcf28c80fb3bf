// Grades one submission against a spec. The submission is untrusted: it can include and open no file, and each run has
// limits on steps, memory and output.
import type { AnyMachine, InputFile } from '../../core/definition.ts';
import type { Diagnostic } from '../../core/diagnostic.ts';
import { InputError } from '../../core/errors.ts';
import { loadFiles } from '../../core/load.ts';
import type { Machine, Snapshot } from '../../core/machine.ts';
import { optionName, type Settings } from '../../core/settings.ts';
import type { Task } from '../task.ts';
import { type CaseResult, cannotRun, caseResult, type SubmissionResult, submissionResult } from './results.ts';
import { CaseHost, runCase } from './run-case.ts';
import { SpecError, type TestCase, type TestSpec } from './spec.ts';

const MOST_DIAGNOSTICS = 10;
/** Making a machine costs more than a short case, so cases share one; but a spec may ask for very many. */
const MOST_MACHINES = 8;

/** A machine and its state before the first instruction, or why there is none. */
type Prepared = { readonly machine: Machine; readonly start: Snapshot } | string;

class Submission {
  diagnostics: readonly Diagnostic[] = [];
  private readonly prepared = new Map<string, Prepared>();
  private readonly definition: AnyMachine;
  private readonly spec: TestSpec;
  private readonly files: readonly InputFile[];
  private readonly host: CaseHost;

  constructor(definition: AnyMachine, spec: TestSpec, files: readonly InputFile[]) {
    this.definition = definition;
    this.spec = spec;
    this.files = files;
    this.host = new CaseHost(spec.limits.output);
  }

  private build({ defines, arguments: words }: TestCase, settings: Settings): Prepared {
    const { definition, files, host } = this;
    const { program, diagnostics } = loadFiles(definition, files, { ...settings, defines });
    if (!program) {
      const errors = diagnostics.filter(({ severity }) => severity === 'error');
      if (this.diagnostics.length === 0) this.diagnostics = errors.slice(0, MOST_DIAGNOSTICS);
      return `it does not assemble: ${errors[0].file}:${errors[0].line}: ${errors[0].message}`;
    }
    // Object code brings settings of its own, and must not pass for a run under those of the spec.
    const recorded = new Map(Object.entries(program));
    const other = Object.keys(settings).find((key) => recorded.has(key) && recorded.get(key) !== settings[key]);
    if (other) return `it was assembled with ${optionName(other)} ${recorded.get(other)}, not ${settings[other]}`;
    // The name is the same for all, so that no submission's stack or cost depends on what its file is called.
    const machine = definition.create(program, {
      ...settings,
      host,
      maxMemory: this.spec.limits.memory,
      args: ['program', ...words],
    });
    return { machine, start: machine.snapshot() };
  }

  private prepare(testCase: TestCase, settings: Settings): Prepared {
    const key = JSON.stringify([settings, testCase.defines, testCase.arguments]);
    const known = this.prepared.get(key);
    if (typeof known === 'object') known.machine.restore(known.start);
    if (known) return known;
    const built = this.build(testCase, settings);
    if (this.prepared.size < MOST_MACHINES) this.prepared.set(key, built);
    return built;
  }

  private *runVariant(testCase: TestCase, settings: Settings): Task<CaseResult> {
    try {
      const prepared = this.prepare(testCase, settings);
      if (typeof prepared === 'string') return caseResult(testCase, [cannotRun(prepared)]);
      const { machine } = prepared;
      const failures = yield* runCase(machine, this.host, this.spec, testCase);
      return { ...caseResult(testCase, failures), instructions: machine.instructions, cost: machine.cost };
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof SpecError) throw error;
      return caseResult(testCase, [cannotRun(error.message)]);
    }
  }

  *run(testCase: TestCase): Task<CaseResult> {
    let result = caseResult(testCase, []);
    for (const { label, settings } of testCase.variants) {
      result = { ...(yield* this.runVariant(testCase, settings)), ...(label && { variant: label }) };
      if (!result.passed) break;
    }
    return result;
  }
}

/**
 * `files` are the submission, then any modules to link with it.
 * @throws InputError when the spec asks what no program could give, such as a register that the machine lacks.
 */
export function* grade(definition: AnyMachine, spec: TestSpec, files: readonly InputFile[]): Task<SubmissionResult> {
  const submission = new Submission(definition, spec, files);
  const cases: CaseResult[] = [];
  for (const testCase of spec.cases) {
    cases.push(yield* submission.run(testCase));
    yield cases.length / spec.cases.length;
  }
  return submissionResult(files[0].name, cases, submission.diagnostics);
}
