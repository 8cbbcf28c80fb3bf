// The YAML of a test spec: its data, and the line on which each piece of it stands.
import * as v from 'valibot';
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { linesOf, type SourceFile } from '../../core/source.ts';
import { didYouMean } from '../../core/suggest.ts';
import { lineOfOtherEncoding, MIXED_ENCODING } from '../mixed-encoding.ts';
import { type Form, isMapping } from './forms.ts';
import { NEEDS_QUOTES, type Path, PlainYaml } from './plain-yaml.ts';
import { type RawSpec, SPEC, SPEC_VERSION } from './schema.ts';
import { SpecError } from './spec.ts';

/** A value that starts with one of YAML's signs, or has a colon in it. */
const NOTATION = /:\s+([-?,!&*#|>%@`\]}'"]|[^{]*:(\s|$))/;

function describe(input: unknown): string {
  if (typeof input === 'string' || typeof input === 'number')
    return input === '' ? 'nothing' : `"${String(input).slice(0, 40)}"`;
  if (input === null || input === undefined) return 'nothing';
  return Array.isArray(input) ? (input.length > 0 ? 'a list' : 'an empty list') : 'this mapping';
}

export class SpecDocument {
  readonly source: SourceFile;
  readonly yaml: Document;
  private readonly lines = new LineCounter();
  private readonly nodes: PlainYaml;

  /** @throws SpecError at the first thing that is not YAML. */
  constructor(source: SourceFile) {
    const { name, text } = source;
    this.source = source;
    try {
      this.yaml = parseDocument(text, {
        schema: 'failsafe',
        merge: true,
        prettyErrors: false,
        lineCounter: this.lines,
        logLevel: 'error',
      });
      this.checkSyntax();
      this.nodes = new PlainYaml(text, this.yaml.contents, (node, message) =>
        this.errorAt(this.lines.linePos(node.range?.[0] ?? 0).line, message),
      );
    } catch (error) {
      // The parser recurses as deep as the text nests, and has then counted the lines up to there.
      if (!(error instanceof RangeError)) throw error;
      throw new SpecError(name, this.lines.lineStarts.length, 'the lists and mappings before this nest too deeply');
    }
  }

  /** The line of the key or item at `path`, or of the nearest one above it. */
  lineOf(path: Path): number {
    let node: unknown = this.yaml.contents;
    let offset = 0;
    for (const key of path) {
      node = this.nodes.resolve(node);
      const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === key) : undefined;
      const found = isSeq(node) ? node.items[Number(key)] : pair?.key;
      if (!isNode(found)) break;
      offset = found.range?.[0] ?? offset;
      node = pair ? pair.value : found;
    }
    return Math.max(this.lines.linePos(offset).line, 1);
  }

  error(path: Path, message: string): SpecError {
    return this.errorAt(this.lineOf(path), message);
  }

  private errorAt(line: number, message: string): SpecError {
    const hidden = linesOf(this.source)[line - 1]?.includes('\u00a0');
    const remark = hidden ? ' (this line has a no-break space, which YAML does not take for a blank)' : '';
    return new SpecError(this.source.name, line, message + remark);
  }

  /** The spec as lists, mappings and text, whatever its form. */
  plain(): unknown {
    return this.nodes.plain(this.yaml.contents);
  }

  /** @throws SpecError at the first thing that is not of the form of a spec. */
  checked(input: unknown): RawSpec {
    const version = isMapping(input) ? input.version : undefined;
    if (version === undefined) throw this.error([], `a test spec starts with "version: ${SPEC_VERSION}"`);
    if (version !== SPEC_VERSION) {
      throw this.error(['version'], `this mixlab reads specs of version ${SPEC_VERSION}, not ${describe(version)}`);
    }
    return this.inForm(SPEC, input);
  }

  /** @throws SpecError at the first thing that is not of the form. */
  inForm<T>(form: Form<T>, input: unknown): T {
    const result = v.safeParse(form, input);
    if (result.success) return result.output;
    // A misspelt key also leaves one missing, and is the better thing to tell.
    throw this.explain(result.issues.find(({ expected }) => expected === 'never') ?? result.issues[0]);
  }

  private checkSyntax(): void {
    const stray = lineOfOtherEncoding(this.source);
    if (stray) throw this.errorAt(stray, MIXED_ENCODING);
    const [problem] = this.yaml.errors;
    if (!problem) return;
    const cause = problem.code === 'MULTIPLE_DOCS' ? 'a spec is one document' : problem.message;
    const { line } = this.lines.linePos(problem.pos[0]);
    const advice = NOTATION.test(linesOf(this.source)[line - 1] ?? '') ? `; if it is meant ${NEEDS_QUOTES}` : '';
    throw this.errorAt(line, `this is not valid YAML: ${cause}${advice}`);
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
    if (steps?.at(-1)?.value === null)
      return this.error(path, `YAML takes ${name} for a key, since a comma ends a value inside { }; ${NEEDS_QUOTES}`);
    return this.error(
      path,
      `there is no key ${name} here${didYouMean(name, message.split(', ')) || `; the keys are ${message}`}`,
    );
  }
}
