// Reads a test spec, and checks all of it that can be checked without a submission.
import type { MachineEntry } from '../../core/definition.ts';
import { InputError } from '../../core/errors.ts';
import { entryNamed } from '../../core/load.ts';
import { oneOf, optionName, type Setting, type Settings } from '../../core/settings.ts';
import { encodeText, type SourceFile, sourceFile } from '../../core/source.ts';
import { MACHINES } from '../../machines/registry.ts';
import type { RawCase, RawSpec } from './schema.ts';
import type { Assignment, Limits, TestCase, TestSpec } from './spec.ts';
import { type Path, SpecDocument } from './spec-document.ts';

const DEFAULT_LIMITS: Limits = { steps: 10_000_000, memory: 64, output: 2 ** 16, seconds: 60 };
const BYTE_SIZE = 'byteSize';

class SpecReader {
  private readonly document: SpecDocument;
  private readonly raw: RawSpec;
  private readonly entry: MachineEntry;
  private readonly settings: Settings;

  constructor(source: SourceFile) {
    this.document = new SpecDocument(source);
    this.raw = this.document.data();
    this.entry = this.at(['machine'], () => entryNamed(MACHINES, this.raw.machine));
    this.settings = Object.fromEntries(
      Object.entries(this.raw.settings ?? {}).map(([name, text]) =>
        this.at(['settings', name], () => this.setting(name, text)),
      ),
    );
  }

  /** Gives an InputError the line of `path`. */
  private at<T>(path: Path, action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw error instanceof InputError ? this.document.error(path, error.message) : error;
    }
  }

  /** Settings that name files are left out, since a submission gets none. */
  private setting(name: string, text: string): [string, Setting] {
    const allowed = this.entry.settings.filter(
      ({ kind, fileIn, stage }) => kind !== 'list' && !fileIn && stage !== 'write',
    );
    if (allowed.length === 0) throw new InputError(`${this.entry.title} has no settings`);
    const names = allowed.map(({ key }) => optionName(key));
    const { key, kind, choices } = allowed[names.indexOf(oneOf(`a setting of ${this.entry.title}`, name, names))];
    if (kind === 'flag') return [key, oneOf(name, text, ['true', 'false']) === 'true'];
    if (kind === 'text') return [key, choices ? oneOf(name, text, choices) : text];
    if (!/^\d{1,15}$/.test(text)) throw new InputError(`${name} needs a whole number, not "${text}"`);
    return [key, Number(text)];
  }

  private assignments(state: RawCase['set'], path: Path): Assignment[] {
    const line = (...rest: Path): number => this.document.lineOf([...path, ...rest]);
    const registers = Object.entries(state?.registers ?? {}).map(
      ([target, value]): Assignment => ({ kind: 'register', target, values: [value], line: line('registers', target) }),
    );
    const cells = Object.entries(state?.cells ?? {}).map(([target, given]): Assignment => {
      const place = { kind: 'cells', target, line: line('cells', target) } as const;
      if (Array.isArray(given)) return { ...place, values: given };
      const { text, size, values = [] } = given;
      if (text === undefined) return { ...place, values, size };
      return { ...place, values: Array.from(encodeText(text), String), size: size ?? 1, isText: true };
    });
    return [...registers, ...cells];
  }

  private testCase(given: RawCase, index: number): TestCase {
    const { raw, entry, document, settings } = this;
    const path = ['cases', index];
    const pathOf = (key: keyof RawCase & keyof RawSpec): Path => (given[key] === undefined ? [key] : [...path, key]);
    const sizes = given['byte-sizes'] ?? raw['byte-sizes'];
    if (sizes && !entry.settings.some(({ key }) => key === BYTE_SIZE)) {
      throw document.error(pathOf('byte-sizes'), `${entry.title} has only one byte size`);
    }
    if (given.arguments && !entry.takesArguments) {
      throw document.error([...path, 'arguments'], `${entry.title} programs take no arguments`);
    }
    const expected = this.assignments(given.expect, [...path, 'expect']);
    const budgets = Object.entries(given.budget ?? raw.budget ?? {}).map(([measure, most]) => ({
      measure,
      most,
      line: document.lineOf([...pathOf('budget'), measure]),
    }));
    const { output, status } = given.expect ?? {};
    if (expected.length + budgets.length === 0 && output === undefined && status === undefined) {
      throw document.error(path, 'this case expects nothing; give it expect or a budget');
    }
    return {
      name: given.name ?? `case ${index + 1}`,
      line: document.lineOf(path),
      points: given.points ?? raw.points ?? 1,
      defines: { ...raw.define, ...given.define },
      variants: sizes?.map((size) => ({
        label: `at byte size ${size}`,
        settings: { ...settings, [BYTE_SIZE]: size },
      })) ?? [{ label: '', settings }],
      set: this.assignments(given.set, [...path, 'set']),
      input: given.input ?? '',
      arguments: given.arguments ?? [],
      call: given.call ?? raw.call,
      output,
      status,
      expected,
      budgets,
    };
  }

  async spec(file: string): Promise<TestSpec> {
    const { raw, entry, document } = this;
    const definition = await entry.load();
    // A machine judges its settings whenever it is given them.
    this.at(['settings'], () => definition.operations(this.settings));
    if (raw.link && !definition.link) throw document.error(['link'], `${entry.title} programs are one file each`);
    const cases = raw.cases.map((given, i) => this.testCase(given, i));
    const names = new Set<string>();
    for (const [i, { name, variants }] of cases.entries()) {
      if (names.size === names.add(name).size)
        throw document.error(['cases', i], `an earlier case is also named "${name}"`);
      const path = raw.cases[i]['byte-sizes'] ? ['cases', i, 'byte-sizes'] : ['byte-sizes'];
      for (const { label, settings } of variants) if (label) this.at(path, () => definition.operations(settings));
    }
    const { title = file, program, link = [] } = raw;
    return { file, title, machine: entry.name, program, link, limits: { ...DEFAULT_LIMITS, ...raw.limits }, cases };
  }
}

/** @throws InputError with the line of the first thing that is wrong. */
export async function readSpec(source: string | SourceFile): Promise<TestSpec> {
  const file = typeof source === 'string' ? sourceFile('spec.yaml', source) : source;
  return new SpecReader(file).spec(file.name);
}
