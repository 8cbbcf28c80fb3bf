// The YAML of a test spec: its data, and the line on which each piece of it stands.
import * as v from 'valibot';
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import type { SourceFile } from '../../core/source.ts';
import { didYouMean } from '../../core/suggest.ts';
import { type RawSpec, SPEC, SPEC_VERSION } from './schema.ts';
import { SpecError } from './spec.ts';

export type Path = readonly (string | number)[];

/** Enough for a large class's cases to share their parts, and too few to fill memory. */
const MOST_ALIASES = 10_000;

function describe(input: unknown): string {
  if (typeof input === 'string' || typeof input === 'number')
    return input === '' ? 'nothing' : `"${String(input).slice(0, 40)}"`;
  if (input === null || input === undefined) return 'nothing';
  return Array.isArray(input) ? (input.length > 0 ? 'a list' : 'an empty list') : 'this mapping';
}

export class SpecDocument {
  private readonly file: string;
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor({ name, text }: SourceFile) {
    this.file = name;
    try {
      this.document = parseDocument(text, {
        schema: 'failsafe',
        merge: true,
        prettyErrors: false,
        lineCounter: this.lines,
        logLevel: 'error',
      });
    } catch (error) {
      // The parser recurses as deep as the text nests, and has then counted the lines up to there.
      if (!(error instanceof RangeError)) throw error;
      throw new SpecError(name, this.lines.lineStarts.length, 'the lists and mappings before this nest too deeply');
    }
  }

  /** The line of the key or item at `path`, or of the nearest one above it. */
  lineOf(path: Path): number {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const key of path) {
      if (isAlias(node)) node = node.resolve(this.document);
      const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === key) : undefined;
      const found = isSeq(node) ? node.items[Number(key)] : pair?.key;
      if (!isNode(found)) break;
      offset = found.range?.[0] ?? offset;
      node = pair ? pair.value : found;
    }
    return Math.max(this.lines.linePos(offset).line, 1);
  }

  error(path: Path, message: string): SpecError {
    return new SpecError(this.file, this.lineOf(path), message);
  }

  /** @throws SpecError at the first thing that is not YAML, or not of the form of a spec. */
  data(): RawSpec {
    const [problem] = this.document.errors;
    if (problem) {
      const cause = problem.code === 'MULTIPLE_DOCS' ? 'a spec is one document' : problem.message;
      throw new SpecError(this.file, this.lines.linePos(problem.pos[0]).line, `this is not valid YAML: ${cause}`);
    }
    const input = this.plain();
    const version = typeof input === 'object' && input !== null && 'version' in input ? input.version : undefined;
    if (version === undefined) throw this.error([], `a test spec starts with "version: ${SPEC_VERSION}"`);
    if (version !== SPEC_VERSION) {
      throw this.error(['version'], `this mixlab reads specs of version ${SPEC_VERSION}, not ${describe(version)}`);
    }
    const result = v.safeParse(SPEC, input);
    if (result.success) return result.output;
    // A misspelt key also leaves one missing, and is the better thing to tell.
    throw this.explain(result.issues.find(({ expected }) => expected === 'never') ?? result.issues[0]);
  }

  private plain(): unknown {
    try {
      return this.document.toJS({ maxAliasCount: MOST_ALIASES });
    } catch (error) {
      throw this.error([], `this is not valid YAML: ${error instanceof Error ? error.message : error}`);
    }
  }

  private explain({ type, expected, input, message, path: steps }: v.GenericIssue): SpecError {
    const path = (steps ?? []).map(({ key }) => (typeof key === 'number' ? key : String(key)));
    const name = path.findLast((key) => typeof key === 'string') ?? 'the spec';
    if (type !== 'strict_object') {
      return this.error(
        path,
        `${name === 'cases' && path.length > 1 ? 'a case' : name} needs ${message}, not ${describe(input)}`,
      );
    }
    if (expected !== 'never') return this.error(path, `the key ${name} is missing`);
    return this.error(
      path,
      `there is no key ${name} here${didYouMean(name, message.split(', ')) || `; the keys are ${message}`}`,
    );
  }
}
