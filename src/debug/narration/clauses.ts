// The clauses of a phrase (see core/narration.ts), with the names and the values of one instruction put in.
import type { Reading, Script, Term } from '../../core/narration.ts';
import { formatValue, type Value } from '../../core/value.ts';
import { listed, negated, RELATIONS, type Relation, remarked, thirdPerson } from './english.ts';
import type { TrialScene } from './scene.ts';

/** The two sides of a comparison. */
export type Compared = readonly [Term, Term];

/** A formula with these words works on bits. */
const BITWISE = /\b(and|or|xor|not|rotated)\b/;
/** What may stand between the terms of a formula that is worked out in steps. */
const OPERATORS = /^(?:[-+−×/()\s\d]|\b(?:and|or|xor|not)\b)*$/;
const NAME = '[A-Z][A-Z\\d]*|r[A-Z][A-Z\\d]?';

/** The 0 that a phrase itself has. A comparison with it is a test of the sign. */
const ZERO: Term = { before: 0, after: 0 };

const escaped = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');

/** The exact value of a sum of products. Nothing for any other formula. */
function exactly(formula: string): bigint | undefined {
  if (!/^\(?-?\d+\)?( [+−×] \(?-?\d+\)?)+$/.test(formula)) return undefined;
  const products = formula.replace(/[()]/g, '').replaceAll(' − ', ' + -1 × ').split(' + ');
  const productOf = (factors: string): bigint => factors.split(' × ').reduce((all, each) => all * BigInt(each), 1n);
  return products.reduce((sum, factors) => sum + productOf(factors), 0n);
}

export class Clauses {
  /** The registers and addresses whose new values have been told. */
  readonly told = new Set<string | bigint>();
  /** How the terms that have been named are found, and whether that has been said. */
  private readonly notes = new Map<string, boolean>();
  private readonly scene: TrialScene;
  private readonly script: Script;
  private readonly names: RegExp;

  constructor(scene: TrialScene, script: Script) {
    this.scene = scene;
    this.script = script;
    const own = Object.keys(script.terms ?? {}).sort((a, b) => b.length - a.length);
    this.names = new RegExp(`(?<![\\w$])(&?)(${[...own.map(escaped), NAME].join('|')})(?!\\w)('(?!s))?`, 'g');
  }

  /** With the reading that it has here. */
  read(term: Term, reading: Reading | undefined = this.script.reading): Term {
    return term.reading ? term : { ...term, reading };
  }

  private term(name: string, reading?: Reading): Term | undefined {
    const { script, scene } = this;
    if (name === '0') return ZERO;
    const plain = /^\d+$/.test(name) ? { before: Number(name), after: Number(name) } : undefined;
    const term = script.terms?.[name] ?? scene.registerOrFlag(name);
    if (term?.note && !this.notes.has(term.note)) this.notes.set(term.note, false);
    return term ? this.read(term, reading) : plain;
  }

  /** The clause that was made last, with the notes of its terms. */
  noted(clause: string): string {
    const fresh = [...this.notes].flatMap(([note, isSaid]) => (isSaid ? [] : note));
    for (const note of fresh) this.notes.set(note, true);
    return fresh.length > 0 ? remarked(clause, fresh.join('; ')) : clause;
  }

  private tell(term: Term): void {
    for (const place of term.places ?? []) this.told.add(place);
  }

  /** `show` gives the words for a term that has no mark, and is told of the words that follow it. */
  private fill(text: string, show: (term: Term, name: string, rest: string) => string, reading?: Reading): string {
    return text.replace(this.names, (all, ampersand: string, name: string, prime: string | undefined, at: number) => {
      const isCount = /(shifted|rotated) .*by $|\bbit $/.test(text.slice(0, at));
      const term = this.term(name, isCount ? 'unsigned' : reading);
      if (!term) return all;
      if (prime) this.tell(term);
      if (prime) return this.scene.fullText(term, term.after, true);
      return ampersand ? (term.name ?? this.scene.text(term)) : show(term, name, text.slice(at + all.length));
    });
  }

  /** A register that the script does not give keeps its bare name, since its change is told afterwards. */
  prose(words: string): string {
    const { scene, script } = this;
    return this.fill(thirdPerson(words), (term, name) =>
      script.terms?.[name] ? scene.shown(term, scene.fullText(term, term.before, true)) : name,
    );
  }

  /** "`name` ← `formula`", worked out. */
  assignment(name: string, formula: string): string {
    const { scene } = this;
    const reading = BITWISE.test(formula) ? 'bits' : undefined;
    const found = this.term(name, reading);
    if (!found) return this.prose(`${name} ← ${formula}`);
    const target = { ...found, name: found.name ?? 'the constant' };
    this.tell(target);
    const source = this.term(formula, reading);
    if (source) return this.copy(target, source);
    const result = scene.fullText(target, target.after);
    const asOperand = (term: Term): string => scene.text(term).replace(/^-.*/, '($&)');
    if (!OPERATORS.test(formula.replace(this.names, ''))) {
      const inWords = (term: Term): string => (term.name ? `${term.name} (${scene.text(term)})` : scene.text(term));
      return `${target.name} ← ${this.fill(formula, inWords, reading)}, which is ${result}`;
    }
    const [names, values] = [(term: Term): string => term.name ?? asOperand(term), asOperand].map((show) =>
      this.fill(formula, show, reading).replace(/^\((-[^ ()]+)\)/, '$1'),
    );
    const steps = `${target.name} ← ${[...new Set([names, values])].join(' = ')}`;
    const exact = exactly(this.fill(formula, (term) => formatValue(scene.integer(term) ?? Number.NaN), reading));
    const got = scene.integer(target, target.after);
    if (exact !== undefined && got !== undefined && exact !== BigInt(got))
      return `${steps}, which does not fit: ${this.overflow(target, result)}`;
    return values.replace('−', '-') === result ? steps : `${steps} = ${result}`;
  }

  private overflow(target: Term, result: string): string {
    const { scene } = this;
    const goesOn = (flag?: Term): boolean => Boolean(flag?.after && !flag.before);
    const flags = scene.narration.carries?.filter((name) => goesOn(scene.registerOrFlag(name))) ?? [];
    for (const flag of flags) this.told.add(flag);
    const set = flags.length > 0 ? `, and ${listed(flags)} ${flags.length > 1 ? 'are' : 'is'} set` : '';
    return `${target.name} becomes ${result}${set}`;
  }

  private copy(target: Term, source: Term): string {
    const { scene } = this;
    const value = scene.fullText(source, source.before, true);
    const own = `${target.name} ← ${source.name ? `${source.name}, which is ${value}` : value}`;
    if (this.holds(target, source)) return own;
    return `${own}; ${target.name} becomes ${scene.fullText(target, target.after, true)}`;
  }

  /** Whether the target ends with the value that the source had. */
  private holds(target: Term, source: Term): boolean {
    const { scene } = this;
    const [got, given] = [scene.integer(target, target.after), scene.integer(source)];
    const same = (a: Value | undefined, b: Value | undefined): boolean =>
      a !== undefined && b !== undefined && formatValue(a) === formatValue(b);
    return (
      same(got, given) ||
      (target.bits === source.bits && same(target.after, source.before)) ||
      scene.text(target, target.after) === scene.text(source)
    );
  }

  /** "`name` ← `source` if `condition`, else `other`". `reason` says why the source is taken, or is not. */
  choice(name: string, source: string, other: string | undefined, reason: (isFirst: boolean) => string): string {
    const [target, first, second] = [name, source, other ?? name].map((each) => this.term(each));
    if (!target || !first || !second) return this.prose(`${name} ← ${source}`);
    const [isFirst, isSecond] = [first, second].map((term) => this.holds(target, term));
    this.tell(target);
    const stays = `${target.name} stays ${this.scene.fullText(target, target.after)}`;
    const outcome = isSecond && other === undefined ? stays : this.copy(target, isFirst ? first : second);
    return outcome + (isFirst && isSecond ? ' either way' : reason(isFirst));
  }

  /** The sides of a clause that is a comparison and no more. */
  compared(clause: string): Compared | undefined {
    const [, ...names] = /^compare (.+) with (.+)$/.exec(clause) ?? [];
    const [left, right] = names.map((name) => this.term(name));
    return left && right && [left, right];
  }

  comparison([left, right]: Compared): string {
    const { scene } = this;
    if (right === ZERO) {
      const tested: Term = { ...left, reading: typeof left.reading === 'function' ? left.reading : 'signed' };
      const sign = scene.integer(tested) ?? tested.before;
      const { toZero } = RELATIONS[sign < 0 ? '<' : sign > 0 ? '>' : '='];
      return `tests ${scene.shown(tested, scene.fullText(tested, tested.before, true))}, which ${toZero}`;
    }
    const orderAs = (reading?: Reading): number => {
      const [a, b] = [left, right].map((term) => scene.integer(this.read(term, reading)) ?? term.before);
      return a < b ? -1 : a > b ? 1 : a >= b ? 0 : Number.NaN;
    };
    const order = orderAs();
    const verdict = (sign: number): string => (sign < 0 ? 'less' : 'greater');
    const [shown, other] = [left, right].map((term) => scene.shown(term, scene.fullText(term, term.before, true)));
    const outcome = order
      ? `${left.name ?? 'the first'} is ${verdict(order)}`
      : `they are ${order === 0 ? 'equal' : 'unordered'}`;
    const turns = order && !left.reading && orderAs('unsigned') !== orderAs('signed');
    const kind = orderAs('signed') === order ? 'as a signed number' : 'as an unsigned number';
    return `compares ${shown} with ${other}: ${outcome}${turns ? ` ${kind}` : ''}`;
  }

  private related([left, right]: Compared, relation: Relation, reading?: Reading): string {
    const { scene } = this;
    const [first, second] = [left, right].map((term) => {
      const read = this.read(term, reading);
      return scene.shown(read, scene.fullText(read, term.before, true));
    });
    const toZero = !right.name && right.before.toString() === '0' && typeof right.reading !== 'function';
    const subject = relation === '=' && !right.name && !Object.is(left.before, -0) ? (left.name ?? first) : first;
    return `${subject} ${toZero ? RELATIONS[relation].toZero : `${RELATIONS[relation].words} ${second}`}`;
  }

  /**
   * Why something happens or does not, as the end of a sentence. `earlier` gives the comparison that set the flags, if
   * that is known.
   */
  reason(condition: string, holds: boolean, earlier: () => Compared | undefined): string {
    const { scene } = this;
    const inForce = (relation: string): Relation =>
      holds ? (relation as Relation) : RELATIONS[relation as Relation].opposite;
    const withValues = (words: string): string =>
      this.fill(words, (term, name, rest) =>
        /^ is (0|1|set|clear|zero)\b/.test(rest) ? (term.name ?? name) : scene.shown(term),
      );
    const chosen = (words: string): string => words.replace(/\{(.*?)\|(.*?)\}/g, holds ? '$1' : '$2');

    const [, tested, sign, words, flags = ''] = /^\[(.)([su]?)\] ?(.*?) ?(?:\((.*)\))?$/.exec(condition) ?? [];
    if (tested) {
      const sides = earlier();
      const reading = sign ? (sign === 's' ? 'signed' : 'unsigned') : undefined;
      const gave = `the last comparison gave ${RELATIONS[inForce(tested)].gave}${sign === 'u' ? ', without signs' : ''}`;
      const cause = sides ? this.related(sides, inForce(tested), reading) : withValues(chosen(words)) || gave;
      return `, because ${flags ? remarked(cause, withValues(flags)) : cause}`;
    }
    const [, left = '', relation, right = ''] = /^(\S+) ([=≠<≥>≤]) (\S+)$/.exec(condition) ?? [];
    const [first, second] = [left, right].map((name) => this.term(name));
    if (first && second) return `, because ${this.related([first, second], inForce(relation))}`;
    const cause = holds || condition.includes('{') ? chosen(condition) : negated(condition);
    return cause ? `, because ${withValues(cause)}` : `, as it would if ${condition}`;
  }
}
