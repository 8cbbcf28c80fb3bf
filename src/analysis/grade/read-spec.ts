// Reads a test spec, and checks all of it that can be checked without a submission.
import type { AnyMachine, InputFile, MachineEntry } from '../../core/definition.ts';
import { InputError } from '../../core/errors.ts';
import { entryNamed } from '../../core/load.ts';
import { oneOf, optionName, type Setting, type Settings } from '../../core/settings.ts';
import { encodeText, type SourceFile, sourceFile } from '../../core/source.ts';
import { didYouMean } from '../../core/suggest.ts';
import { MACHINES } from '../../machines/registry.ts';
import { openingComment } from '../../project/comment.ts';
import { loadChecks } from './clean-check.ts';
import { drawCases } from './draw.ts';
import type { Path } from './plain-yaml.ts';
import type { RawCase, RawSpec } from './schema.ts';
import { type OpenCase, Solution } from './solution.ts';
import { type Assignment, blameSpec, DEFAULT_LIMITS, type TestCase, type TestSpec } from './spec.ts';
import { SpecDocument } from './spec-document.ts';

export interface SpecOptions {
  /** Gives a file that the spec names, relative to it. @throws InputError when there is none. */
  readonly read?: (name: string) => InputFile;
  /** In place of the spec's own. */
  readonly seed?: string;
}

export const BYTE_SIZE = 'byteSize';
const HIDING = {
  true: 'always',
  false: undefined,
  'until-due': 'until-due',
  'until-published': 'until-published',
} as const;

type Inherited = keyof RawCase & keyof RawSpec;

class SpecReader {
  private readonly document: SpecDocument;
  private readonly raw: RawSpec;
  private readonly options: SpecOptions;
  private readonly entry: MachineEntry;
  private readonly settings: Settings;
  private readonly contents = new Map<string, InputFile>();
  private readonly commonFiles: readonly InputFile[];

  constructor(document: SpecDocument, input: unknown, options: SpecOptions) {
    this.document = document;
    this.raw = document.checked(input);
    this.options = options;
    this.entry = this.at(['machine'], () => entryNamed(MACHINES, this.raw.machine));
    this.settings = Object.fromEntries(
      Object.entries(this.raw.settings ?? {}).map(([name, values]) =>
        this.at(['settings', name], () => this.setting(name, values)),
      ),
    );
    this.commonFiles = this.files(this.raw.files, ['files']);
  }

  /** Gives an InputError the line of `path`. */
  private at<T>(path: Path, action: () => T): T {
    return blameSpec(this.document.source.name, this.document.lineOf(path), action);
  }

  private file(name: string, path: Path): InputFile {
    const { read } = this.options;
    if (!read) throw this.document.error(path, `${name} cannot be read, since readSpec was given no read option`);
    const file = this.contents.get(name) ?? this.at(path, () => read(name));
    this.contents.set(name, file);
    return file;
  }

  private files(given: RawCase['files'], path: Path): InputFile[] {
    const pairs = Array.isArray(given) ? given.map((name) => [name, name] as const) : Object.entries(given ?? {});
    return pairs.map(([name, content]) => ({
      name,
      bytes: typeof content === 'string' ? this.file(content, [...path, name]).bytes : encodeText(content.text),
    }));
  }

  /** A setting that names a file needs a spec with files, since a submission can open no others. */
  private setting(name: string, values: readonly string[]): [string, Setting] {
    const { raw, entry } = this;
    const hasFiles = raw.files || raw.cases.some(({ files, expect }) => files ?? expect?.files);
    const allowed = entry.settings.filter(({ fileIn, stage }) => stage !== 'write' && (hasFiles || !fileIn));
    if (allowed.length === 0) throw new InputError(`${entry.title} has no settings`);
    const names = allowed.map(({ key }) => optionName(key));
    const what = `a setting of ${entry.title}${hasFiles ? '' : ' in a spec without files'}`;
    const { key, kind, choices } = allowed[names.indexOf(oneOf(what, name, names))];
    if (kind === 'list') return [key, values];
    const [text] = values;
    if (values.length > 1) throw new InputError(`${name} needs one value, not a list`);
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

  private variants(definition: AnyMachine, sizes: readonly number[] | undefined): TestCase['variants'] {
    const { entry, settings } = this;
    if (!sizes) return [{ label: '', settings }];
    if (!entry.settings.some(({ key }) => key === BYTE_SIZE))
      throw new InputError(`${entry.title} has only one byte size`);
    return sizes.map((size) => {
      const sized = { ...settings, [BYTE_SIZE]: size };
      definition.operations(sized);
      return { label: `at byte size ${size}`, settings: sized };
    });
  }

  private mnemonic(definition: AnyMachine, name: string): string {
    const known = definition
      .operations(this.settings)
      .flatMap((row) => (row.kind === 'instruction' ? row.mnemonic : []));
    const found = known.find((mnemonic) => mnemonic.toUpperCase() === name.toUpperCase());
    if (found) return found;
    throw new InputError(`${name} is not an instruction of ${this.entry.title}${didYouMean(name, known)}`);
  }

  private testCase(
    { definition, codes }: { readonly definition: AnyMachine; readonly codes: readonly string[] },
    given: RawCase & { readonly name: string },
    entry: TestCase['entry'],
  ): OpenCase {
    const { raw, document, commonFiles } = this;
    const path = ['cases', entry.index];
    const pathOf = (key: Inherited): Path => (given[key] === undefined ? [key] : [...path, key]);
    const inherited = <K extends Inherited, T>(key: K, read: (value: RawCase[K] | RawSpec[K]) => T): T =>
      this.at(pathOf(key), () => read(given[key] ?? raw[key]));
    if (given.arguments && !this.entry.takesArguments) {
      throw document.error([...path, 'arguments'], `${this.entry.title} programs take no arguments`);
    }
    const amounts = Object.entries(given.budget ?? raw.budget ?? {}).map(([measure, most]) => ({
      measure,
      most,
      line: document.lineOf([...pathOf('budget'), measure]),
    }));
    const own = this.files(given.files, [...path, 'files']);
    return {
      name: given.name,
      entry,
      line: document.lineOf(path),
      points: Number(given.points ?? raw.points ?? 1),
      hidden: HIDING[given.hidden ?? raw.hidden ?? 'false'],
      defines: { ...raw.define, ...given.define },
      variants: inherited('byte-sizes', (sizes) => this.variants(definition, sizes)),
      set: this.assignments(given.set, [...path, 'set']),
      stack: given.set?.stack ?? [],
      input: given.input ?? '',
      arguments: given.arguments ?? [],
      files: given.files
        ? [...commonFiles.filter((file) => own.every(({ name }) => name !== file.name)), ...own]
        : commonFiles,
      call: given.call ?? raw.call,
      output: given.expect?.output,
      screen: given.expect?.screen,
      status: given.expect?.status,
      expected: this.assignments(given.expect, [...path, 'expect']),
      written: given.expect?.files ?? {},
      budgets: amounts.flatMap(({ most, ...rest }) => (typeof most === 'number' ? { ...rest, most } : [])),
      shares: amounts.flatMap(({ most, ...rest }) =>
        typeof most === 'string' ? { ...rest, most: Number.parseInt(most, 10) } : [],
      ),
      compared: given.compare ?? (given.expect ? undefined : raw.compare) ?? [],
      forbidden: inherited('forbid', (names = []) => names.map((name) => this.mnemonic(definition, name))),
      checks: inherited('check', (names = []) =>
        names.flatMap((name) =>
          /^true$/i.test(name) ? codes : /^false$/i.test(name) ? [] : oneOf('check', name, codes),
        ),
      ),
    };
  }

  private async cases(definition: AnyMachine): Promise<OpenCase[]> {
    const { raw, document, options } = this;
    const codes = [raw, ...raw.cases].some(({ check }) => check) ? await loadChecks(definition) : [];
    const names = new Set<string>();
    return raw.cases.flatMap((written, index) => {
      const path = ['cases', index];
      const name = written.name ?? `case ${index + 1}`;
      if (written.count && !written.draw) throw document.error([...path, 'count'], 'count goes with draw');
      if (written.draw && !(written.expect ?? written.compare ?? raw.compare))
        throw document.error(path, 'a drawn case needs compare, to say what must be as in the solution');
      const drawn = drawCases({ ...written, name }, options.seed ?? raw.seed ?? '', (variable, action) =>
        this.at([...path, 'draw', variable], action),
      );
      return drawn.map((given) => {
        const open = this.testCase({ definition, codes }, given, { index, name });
        const { expected, written: files, budgets, shares, compared, forbidden, checks, output, screen, status } = open;
        const demands = [expected, Object.keys(files), budgets, shares, compared, forbidden, checks];
        if (demands.every(({ length }) => length === 0) && (output ?? screen ?? status) === undefined)
          throw document.error(path, 'this case expects nothing; give it expect, compare or a budget');
        if (names.size === names.add(open.name).size)
          throw document.error(path, `an earlier case is also named "${open.name}"`);
        return open;
      });
    });
  }

  async spec(): Promise<TestSpec> {
    const { raw, entry, document, settings } = this;
    const { name: file, text } = document.source;
    const { title = file, solution = raw.program, program = solution, starter, link = [], ide } = raw;
    const definition = await entry.load();
    // A machine judges its settings whenever it is given them.
    this.at(['settings'], () => definition.operations(settings));
    if (raw.link && !definition.link) throw document.error(['link'], `${entry.title} programs are one file each`);
    this.at(['ide'], () => checkedAddress('ide', ide));
    const cases = await this.cases(definition);
    const { prose: task, written: writtenTask } = openingComment(text);
    const frame = {
      ...{ file, title, task, writtenTask, machine: entry.name, settings },
      ...{ program, solution, starter, link, ide },
      modules: this.options.read ? link.map((name) => this.file(name, ['link'])) : [],
      limits: { ...DEFAULT_LIMITS, ...raw.limits },
      cases,
    };
    const answers = new Solution(definition, frame, (name) => this.file(name, [raw.solution ? 'solution' : 'program']));
    return { ...frame, cases: cases.map((open) => answers.close(open)) };
  }
}

/** `what` names it in the error. @throws InputError unless it is an address on the web. */
export function checkedAddress(what: string, address: string | undefined): string | undefined {
  if (address === undefined || /^https?:\/\/\S+$/i.test(address)) return address;
  throw new InputError(`${what} needs an address that starts with https:// or http://, not "${address}"`);
}

/** The spec that `input` describes: the document's own data, or a changed copy of it. */
export async function specOf(document: SpecDocument, input: unknown, options: SpecOptions): Promise<TestSpec> {
  return new SpecReader(document, input, options).spec();
}

/** @throws InputError with the line of the first thing that is wrong. */
export async function readSpec(source: string | SourceFile, options: SpecOptions = {}): Promise<TestSpec> {
  const document = new SpecDocument(typeof source === 'string' ? sourceFile('spec.yaml', source) : source);
  return specOf(document, document.plain(), options);
}
