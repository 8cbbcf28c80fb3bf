// What students get of an exercise. Their spec is written anew from the cases that they may see, so nothing else can
// come along in it: no solution, seed or hidden case, and no comment but the task.
import type { InputFile } from '../../core/definition.ts';
import { InputError } from '../../core/errors.ts';
import { baseName } from '../../core/load.ts';
import { optionName } from '../../core/settings.ts';
import { encodeText } from '../../core/source.ts';
import { fileOf, freeName, newProject, type Project } from '../../project/project.ts';
import { shareFragment } from '../../project/share.ts';
import { BYTE_SIZE } from '../grade/read-spec.ts';
import { SPEC_VERSION } from '../grade/schema.ts';
import { DEFAULT_LIMITS, type TestCase, type TestSpec } from '../grade/spec.ts';
import { INSTRUCTIONS } from '../task.ts';
import { budgetData, expectData, pruned, specText, stateData } from './spec-text.ts';

/** The keys of a case that may stand at the top for all. */
const SHARED_KEYS = ['points', 'call', 'define', 'files', 'budget', 'forbid', 'check', 'byte-sizes'];

const textsOf = (values: object): Record<string, unknown> =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, Array.isArray(value) ? value : String(value)]));

/** The name under which students know the spec. */
export const handoutName = ({ file }: TestSpec): string =>
  baseName(file).replace(/(\.ya?ml)?$/i, (end) => end || '.yaml');

export class Handout {
  /** The spec, and then the files that it names, all to lie in one folder. */
  readonly files: readonly InputFile[];
  private readonly spec: TestSpec;
  private readonly cases: readonly TestCase[];
  private readonly modules: readonly string[];
  private readonly named: InputFile[] = [];

  /** `program` is the name of the student's file. @throws InputError when every case is hidden. */
  constructor(spec: TestSpec, program?: string) {
    this.spec = spec;
    this.cases = spec.cases.filter(({ hidden }) => !hidden);
    if (this.cases.length === 0)
      throw new InputError(`every case of ${spec.file} is hidden, so students would get none`);
    this.modules = spec.modules.map((file) => this.add(file, program));
    const cases = this.cases.map((testCase) => this.caseData(testCase, program));
    const shared = SHARED_KEYS.filter((key) => new Set(cases.map((data) => JSON.stringify(data[key]))).size === 1);
    const limits = Object.entries(spec.limits).filter(([key, value]) => Reflect.get(DEFAULT_LIMITS, key) !== value);
    const data = pruned({
      version: SPEC_VERSION,
      title: spec.title === spec.file ? undefined : spec.title,
      machine: spec.machine,
      settings: textsOf(
        Object.fromEntries(Object.entries(spec.settings).map(([key, value]) => [optionName(key), value])),
      ),
      program,
      link: this.modules,
      limits: textsOf(Object.fromEntries(limits)),
      ...Object.fromEntries(shared.map((key) => [key, cases[0][key]])),
      cases: cases.map((own) => Object.fromEntries(Object.entries(own).filter(([key]) => !shared.includes(key)))),
    });
    this.files = [
      { name: handoutName(spec), bytes: encodeText(specText(spec.writtenTask ?? spec.task, data)) },
      ...this.named,
    ];
  }

  /** Returns the name that the file goes by. */
  private add({ name, bytes }: InputFile, program = ''): string {
    const known = this.named.find((other) => other.bytes === bytes);
    const taken = [program, handoutName(this.spec), ...this.named.map((other) => other.name)];
    const file = known ?? { name: freeName(baseName(name), taken), bytes };
    if (!known) this.named.push(file);
    return file.name;
  }

  private caseData(testCase: TestCase, program: string | undefined): Record<string, unknown> {
    const { name, points, call, defines, files, variants, set, stack, input, forbidden, checks } = testCase;
    const [expect, budget] = [expectData(testCase), budgetData(testCase)];
    // A case must expect something, but one that was drawn may have come out with no cells to compare.
    const isVoid = Object.keys({ ...expect, ...budget }).length + forbidden.length + checks.length === 0;
    return pruned({
      name,
      points: points === 1 ? undefined : String(points),
      call,
      define: defines,
      files: Object.fromEntries(files.map((file) => [file.name, this.add(file, program)])),
      'byte-sizes': variants.flatMap(({ label, settings }) => (label ? String(settings[BYTE_SIZE]) : [])),
      set: pruned({ ...stateData(set), stack }),
      input: input || undefined,
      arguments: testCase.arguments,
      expect,
      budget: isVoid ? { [INSTRUCTIONS]: String(this.spec.limits.steps) } : budget,
      forbid: forbidden,
      check: checks,
    });
  }

  /**
   * For the IDE: a program and the files that it includes, with the exercise. It opens in the case of that name, and a
   * subroutine, which cannot run on its own, by default in the first.
   */
  project([program, ...included]: readonly InputFile[], caseName?: string): Project {
    const { spec, files, cases } = this;
    const taken = files.map(({ name }) => name);
    const own = [
      fileOf(freeName(baseName(program.name), taken), program.bytes),
      ...included.map(({ name, bytes }) => fileOf(baseName(name), bytes)),
    ];
    const all = [...own, ...files.map(({ name, bytes }) => fileOf(name, bytes))];
    const distinct = all.filter(({ name }, i) => all.findLastIndex((other) => other.name === name) === i);
    const name = caseName ?? (cases[0].call === undefined ? undefined : cases[0].name);
    return {
      ...newProject(spec.machine, own),
      name: spec.title === spec.file ? own[0].name : spec.title,
      files: distinct,
      program: [own[0].name, ...this.modules],
      settings: spec.settings,
      ...(name !== undefined && { testCase: { spec: files[0].name, name } }),
    };
  }
}

/** @throws InputError when the project is too large for a link. */
export async function linkTo(ide: string, project: Project): Promise<string> {
  return `${ide.replace(/#.*/s, '')}#${await shareFragment(project)}`;
}
