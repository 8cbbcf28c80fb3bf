// Grades one submission against a spec. The submission is untrusted: it can include and open no file, and each run has
// limits on steps, memory and output.
import type { AnyMachine, InputFile } from '../../core/definition.ts';
import type { Diagnostic } from '../../core/diagnostic.ts';
import { InputError } from '../../core/errors.ts';
import { loadFiles } from '../../core/load.ts';
import type { Machine, Snapshot } from '../../core/machine.ts';
import type { Program } from '../../core/program.ts';
import { optionName, type Settings } from '../../core/settings.ts';
import type { Task } from '../task.ts';
import { type CaseResult, cannotRun, caseResult, type SubmissionResult, submissionResult } from './results.ts';
import { CaseHost, runCase } from './run-case.ts';
import { SpecError, type TestCase, type TestSpec } from './spec.ts';

const MOST_DIAGNOSTICS = 10;
/** Making a program or a machine costs more than a short case, so cases share them; but a spec may ask for very many. */
const MOST_KEPT = 8;

function remember<T>(kept: Map<string, T>, key: readonly unknown[], make: () => T): T {
  const text = JSON.stringify(key);
  const value = kept.get(text) ?? make();
  if (kept.size < MOST_KEPT) kept.set(text, value);
  return value;
}

class Submission {
  diagnostics: readonly Diagnostic[] = [];
  /** A program, or why there is none. */
  private readonly programs = new Map<string, Program | string>();
  private readonly machines = new Map<string, { readonly machine: Machine; readonly start: Snapshot }>();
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

  private assemble({ defines }: TestCase, settings: Settings): Program | string {
    const { program, diagnostics } = loadFiles(this.definition, this.files, { ...settings, defines });
    if (!program) {
      const errors = diagnostics.filter(({ severity }) => severity === 'error');
      if (this.diagnostics.length === 0) this.diagnostics = errors.slice(0, MOST_DIAGNOSTICS);
      return `it does not assemble: ${errors[0].file}:${errors[0].line}: ${errors[0].message}`;
    }
    // Object code brings settings of its own, and must not pass for a run under those of the spec.
    const recorded = new Map(Object.entries(program));
    const other = Object.keys(settings).find((key) => recorded.has(key) && recorded.get(key) !== settings[key]);
    return other
      ? `it was assembled with ${optionName(other)} ${recorded.get(other)}, not ${settings[other]}`
      : program;
  }

  /** A machine before its first instruction, or why there is none. */
  private prepare(testCase: TestCase, settings: Settings): Machine | string {
    const { definition, host, spec } = this;
    const { defines, input, arguments: words } = testCase;
    const program = remember(this.programs, [settings, defines], () => this.assemble(testCase, settings));
    if (typeof program === 'string') return program;
    host.start(input);
    // The name is the same for all, so that no submission's stack or cost depends on what its file is called.
    const options = { ...settings, host, maxMemory: spec.limits.memory, args: ['program', ...words] };
    const create = (): Machine => definition.create(program, options);
    // A machine that has been rewound may count on meeting the same input again.
    if (input !== '') return create();
    const { machine, start } = remember(this.machines, [settings, defines, words], () => {
      const fresh = create();
      return { machine: fresh, start: fresh.snapshot() };
    });
    machine.restore(start);
    return machine;
  }

  private *runVariant(testCase: TestCase, settings: Settings): Task<CaseResult> {
    try {
      const machine = this.prepare(testCase, settings);
      if (typeof machine === 'string') return caseResult(testCase, [cannotRun(machine)]);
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
