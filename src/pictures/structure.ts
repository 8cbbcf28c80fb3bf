// Nodes that are joined by links, as in chapter 2 of TAOCP: what a remark says of them, and which of them can be reached
// now from the heads and from the program's pointers.
import { InputError } from '../core/errors.ts';
import { findSymbol, placementAt } from '../core/program.ts';
import type { Value } from '../core/value.ts';
import { addressFrom } from '../debug/expression/cells.ts';
import { parseExpression } from '../debug/expression.ts';
import { addressesBytes, isNegative } from '../debug/words.ts';
import { type Field, type Format, parseField, parseFormat, readField } from './fields.ts';
import { Clauses, itemsOf, type Remark } from './remarks.ts';
import type { Survey, Use } from './survey.ts';
import { parseVariable, type Variable, variablesOf, workingRegisters } from './variables.ts';

const CLAUSES = {
  links: 'LINK',
  fields: 'INFO',
  pointers: 'P=rI1',
  tags: 'LTAG RTAG',
  null: '-1',
  base: 'POOL',
  as: 'characters',
};

/** The names that are looked for when a remark gives none. */
const USUAL = {
  list: ['LLINK RLINK', 'PREV NEXT', 'LINK', 'NEXT'],
  tree: ['LLINK RLINK', 'LEFT RIGHT'],
  fields: ['INFO', 'KEY', 'VALUE', 'DATA'],
};

/** The most nodes that are followed from the heads, and then from each pointer; and the most in all. */
const [MOST_FROM_HEADS, MOST_FROM_POINTER, MOST_NODES] = [40, 8, 64];

export type Target =
  | { readonly to: 'node'; readonly address: bigint; readonly thread: boolean }
  | { readonly to: 'null' }
  | { readonly to: 'wild'; readonly value: Value };

export interface Pointer {
  readonly name: string;
  /** Absent if it has no value now. */
  readonly target?: Target;
  readonly isHead?: boolean;
  /** Set on a head that is itself a node. */
  readonly isAddress?: boolean;
}

export interface Graph {
  /** The links of each node, in the order in which the nodes were found. */
  readonly nodes: ReadonlyMap<bigint, readonly Target[]>;
  readonly pointers: readonly Pointer[];
  /** The nodes that the heads lead to. */
  readonly members: ReadonlySet<bigint>;
  /** Former members that nothing leads to. */
  readonly lost: ReadonlySet<bigint>;
  /** Whether there were too many nodes to follow. */
  readonly isCut: boolean;
}

export const nodeOf = (target: Target | undefined): bigint | undefined =>
  target?.to === 'node' ? target.address : undefined;

export class Structure {
  readonly survey: Survey;
  readonly kind: 'list' | 'tree';
  readonly heads: readonly Variable[];
  /** From left to right. The last link of a list leads forward. */
  readonly links: readonly Field[];
  readonly data: readonly Field[];
  readonly format: Format | undefined;
  private readonly tags: readonly Field[];
  private readonly named: readonly Variable[] | undefined;
  private readonly nil: bigint;
  private readonly base: bigint | undefined;

  /** @throws InputError saying what is wrong with the remark. */
  constructor(survey: Survey, remark: Pick<Remark, 'kind' | 'text'>) {
    const { machine, program } = survey;
    const kind = remark.kind === 'tree' ? 'tree' : 'list';
    const example = kind === 'tree' ? 'links LLINK RLINK' : 'link LINK';
    const clauses = new Clauses(remark, `${kind === 'tree' ? 'ROOT' : 'FIRST'}, ${example}`, CLAUSES);
    const isDefined = (name: string): boolean => findSymbol(program, name)?.kind === 'constant';
    const constant = (word: string): bigint | undefined => {
      const text = clauses.text(word);
      return text === undefined ? text : BigInt(parseExpression(machine, text).value());
    };
    const links = clauses.items('links') ?? USUAL[kind].map(itemsOf).find((names) => names.every(isDefined));
    if (!links) throw new InputError(`say which fields are links, as in ", ${example}"`);
    if (kind === 'tree' && links.length < 2) throw new InputError(`a tree needs two links or more, as in "${example}"`);
    if (kind === 'list' && links.length > 2) throw new InputError('a list has one link, or one back and one forward');
    const size = addressesBytes(machine) ? Math.max(machine.cellSize, 2) : 1;
    const variables = (items: readonly string[]): Variable[] =>
      items.map((item) => parseVariable(survey, item, { namesCell: true, size }));
    const fields = (items: readonly string[]): Field[] =>
      items.map((item) => parseField(survey, item, machine.cellSize));
    const pointers = clauses.items('pointers');
    this.survey = survey;
    this.kind = kind;
    this.heads = variables(itemsOf(clauses.subject));
    this.links = links.map((item) => parseField(survey, item, size));
    this.data = fields(clauses.items('fields') ?? USUAL.fields.filter(isDefined));
    this.tags = fields(clauses.items('tags') ?? []);
    if (this.tags.length > links.length) throw new InputError('there are more tags than links');
    this.named = pointers && variables(pointers);
    this.nil = constant('null') ?? 0n;
    this.base = constant('base');
    this.format = parseFormat(clauses.text('as'));
  }

  /** `former` are the nodes that have been members lately. */
  explore(former: readonly bigint[]): Graph {
    const nodes = new Map<bigint, readonly Target[]>();
    let isCut = false;
    const follow = (starts: readonly (Target | undefined)[], most: number): void => {
      const limit = Math.min(nodes.size + most, MOST_NODES);
      const waiting = new Set(starts.flatMap((start) => nodeOf(start) ?? []));
      for (const node of waiting) {
        if (nodes.has(node)) continue;
        isCut ||= nodes.size >= limit;
        if (nodes.size >= limit) return;
        const links = this.linksOf(node);
        nodes.set(node, links);
        for (const next of links.flatMap((link) => nodeOf(link) ?? [])) waiting.add(next);
      }
    };
    const pointerOf = (variable: Variable): Pointer => ({ name: variable.name, target: this.targetIn(variable) });

    const heads = this.heads.map((head) => ({ ...pointerOf(head), isHead: true, isAddress: head.isAddress }));
    follow(
      heads.map(({ target }) => target),
      MOST_FROM_HEADS,
    );
    const members = new Set(nodes.keys());
    const known = new Set([...members, ...former]);
    const others = (this.named ?? this.foundPointers(known)).map(pointerOf);
    for (const { target } of others) follow([target], isCut ? MOST_FROM_POINTER : MOST_FROM_HEADS);
    const lost = new Set(isCut ? [] : former.filter((node) => !nodes.has(node)).slice(0, MOST_NODES - nodes.size));
    for (const node of lost) nodes.set(node, this.linksOf(node));
    return { nodes, pointers: [...heads, ...others], members, lost, isCut };
  }

  /** A thread has its tag set. Without tags, a tree's threads are negative or, where nodes are aligned, odd. */
  private linksOf(node: bigint): Target[] {
    const { machine } = this.survey;
    return this.links.map((link, i) => {
      const value = readField(machine, link, node) ?? 0;
      // A single tag belongs to the right link, as in a right-threaded tree.
      const tagField: Field | undefined = this.tags[i - this.links.length + this.tags.length];
      const tag = (tagField && readField(machine, tagField, node)) ?? 0;
      const number = BigInt(value);
      const isOdd = !!machine.alignsCells && number % 2n === 1n;
      const isMarked = this.kind === 'tree' && !this.isNull(number, link) && (number < 0 || isOdd);
      const plain = !isMarked ? number : isOdd ? number - 1n : -number;
      return this.targetOf(plain, link, isMarked || isNegative(tag) || tag > 0);
    });
  }

  /** A word of bits holds -1 as all ones. */
  private isNull(value: bigint, { size }: Field): boolean {
    const { machine } = this.survey;
    const bits = addressesBytes(machine) ? 8 * size : machine.cellBits;
    return value === this.nil || (!!bits && value === BigInt.asUintN(bits, this.nil));
  }

  private targetOf(value: bigint, link: Field, thread = false, isAddress = false): Target {
    const { machine, program } = this.survey;
    if (this.isNull(value, link)) return { to: 'null' };
    const address = addressFrom(machine, value + (isAddress ? 0n : (this.base ?? machine.pointerBase?.() ?? 0n)));
    const isReadable = (field: Field): boolean =>
      !(machine.alignsCells && (address + field.offset) % BigInt(field.size) !== 0n) &&
      readField(machine, field, address) !== undefined &&
      placementAt(program, address + field.offset)?.kind !== 'code';
    return this.links.every(isReadable) ? { to: 'node', address, thread } : { to: 'wild', value };
  }

  /** A cell may hold a pointer as a whole word, or in the field that nodes have their link in. */
  private targetIn({ home, isAddress, value }: Variable): Target | undefined {
    const now = value();
    if (now === undefined) return undefined;
    const link = this.links[this.links.length - 1];
    const target = this.targetOf(BigInt(now), link, false, isAddress);
    const isInField = target.to === 'wild' && typeof home === 'bigint' && link.part;
    const inField = isInField ? this.targetOf(BigInt(link.part.access.read(now)), link) : target;
    return inField.to === 'node' ? inField : target;
  }

  private reachesField(use: Use): boolean {
    const fields = [...this.links, ...this.data];
    const symbols = fields.flatMap(({ symbol }) => symbol ?? []);
    if (use.cell !== undefined) return true;
    if (symbols.length > 0) return use.symbols.some((symbol) => symbols.includes(symbol));
    return (
      !(use.base && use.index) &&
      !this.survey.namesLabel(use) &&
      fields.some(({ offset }) => offset === use.displacement)
    );
  }

  /** Whether a node there would share memory with another, as when a register points to a field. */
  private straddles(known: ReadonlySet<bigint>, node: bigint): boolean {
    const fields = [...this.links, ...this.data];
    const span =
      Math.max(...fields.map(({ offset, size }) => Number(offset) + size)) -
      Math.min(...fields.map(({ offset }) => Number(offset)));
    return !known.has(node) && [...known].some((other) => Math.abs(Number(other - node)) < span);
  }

  /** Whether the node is known, or its links lead to one that is. */
  private leadsTo(known: ReadonlySet<bigint>, node: bigint): boolean {
    const seen = new Set([node]);
    for (const next of seen) {
      if (known.has(next)) return true;
      if (seen.size > MOST_FROM_HEADS) break;
      for (const target of this.linksOf(next)) {
        if (target.to === 'wild') return false;
        if (target.to === 'node') seen.add(target.address);
      }
    }
    return false;
  }

  /** The variables through which the program reaches fields, and any register that leads into the structure. */
  private foundPointers(known: ReadonlySet<bigint>): Variable[] {
    const { survey, heads } = this;
    const uses = survey.usesInForce();
    const used = uses.flatMap((use) => {
      const { base, index } = this.reachesField(use) ? variablesOf(survey, use) : {};
      return [base ?? [], index ?? []].flat();
    });
    // The assembler's own base registers may point to a node by chance.
    const bases = survey.uses.flatMap((use) => (use.base && survey.namesLabel(use) ? use.base : []));
    const holders = workingRegisters(survey).filter((register) => {
      const node = nodeOf(this.targetIn(register));
      if (node === undefined || bases.some((base) => base === register.home)) return false;
      return known.has(node) || (!heads.some(({ home }) => home === node) && this.leadsTo(known, node));
    });
    const all = [...used, ...holders].filter((variable) => {
      const node = nodeOf(this.targetIn(variable));
      return node !== undefined && !this.straddles(known, node);
    });
    const homes = [...heads, ...all].map(({ home }) => home);
    return all.filter(({ home }, i) => homes.indexOf(home) === heads.length + i);
  }
}
