// Finds the code to translate, starting from the places where the program was seen to spend its time, and cuts it
// into basic blocks.
import { type Blocks, findBlocks } from '../../../wasm/blocks.ts';
import { Frontier } from '../../../wasm/frontier.ts';
import { INDIRECT } from '../cpu/addressing.ts';
import { EPSILON } from '../cpu/options.ts';
import type { State } from '../cpu/state.ts';
import { type Decoded, decodeAt, decodeWord, formOf, isUnconditional } from '../decoded.ts';
import { timeWith } from '../instructions.ts';
import type { MixProbes } from '../probes.ts';
import { linkCalledBy } from '../subroutines.ts';
import type { Word } from '../word.ts';
import type { Knowledge } from './knowledge.ts';

/** Only the last instruction of a block can be a jump. */
export interface Region extends Blocks<Decoded> {
  readonly instructions: ReadonlyMap<number, Decoded>;
  /** What else a cell has been seen to hold. Such an instruction is a block by itself. */
  readonly otherForms: ReadonlyMap<number, readonly Decoded[]>;
  /** The operands that are taken never to change, by cell. */
  readonly constants: ReadonlyMap<number, Word>;
  /** For the jump that leaves a subroutine with few callers, the addresses it is likely to hold. */
  readonly returns: ReadonlyMap<number, readonly number[]>;
}

const FIRST_SIZE = 600;
const MOST_LIKELY_RETURNS = 5;

/** Translated code follows one level of indirection. */
export function timeOf(...instructions: Decoded[]): number {
  let time = 0;
  for (const { operation, field, index } of instructions) {
    const indirect = operation.addressRole !== 'none' && (index >> 3 === INDIRECT || (index & 7) === INDIRECT);
    time += timeWith(operation, field) + (indirect ? 1 : 0);
  }
  return time;
}

export function isTranslatable({ model, words }: State, probes: MixProbes, decoded: Decoded): boolean {
  const { operation, index, location } = decoded;
  const { mnemonic } = operation;
  if (location < 0 || operation.fieldRole === 'unit' || mnemonic === 'HLT' || mnemonic === 'INT') return false;
  if ((operation.binary && words.bits === 0) || index >= (model.hasIndirection ? 8 * INDIRECT + INDIRECT : INDIRECT))
    return false;
  // Of the operations that can overflow, these have no way out for the case that they do.
  if (probes.watchesOverflow && /^(NUM|F(?!CMP|32CMP|32J).*)$/.test(mnemonic)) return false;
  return !probes.concerns(decoded) && !(mnemonic === 'FCMP' && probes.reads.has(EPSILON));
}

/** The instructions that the source calls code, as they are now. */
function sourceCode({ state, program }: Knowledge): Decoded[] {
  return program.placements.flatMap(({ kind, address }) => (kind === 'code' && decodeAt(state, Number(address))) || []);
}

function notePatches(instructions: Iterable<Decoded>, patched: Set<number>): void {
  for (const { operation, target } of instructions)
    if (operation.addressRole === 'write' && target !== undefined) patched.add(target);
}

/** The address after each call, by the cell in which the subroutine saves it. */
function returnPoints(state: State, code: Iterable<Decoded>): Map<number, number[]> {
  const points = new Map<number, number[]>();
  for (const call of code) {
    const exit = linkCalledBy(state, call)?.target;
    if (exit !== undefined) points.set(exit, [...(points.get(exit) ?? []), call.location + 1]);
  }
  return points;
}

/** The addresses that can follow an instruction and are known now. */
function successorsOf({ operation, location, target }: Decoded, patched: ReadonlySet<number>): number[] {
  if (operation.addressRole !== 'jump') return operation.mnemonic === 'HLT' ? [] : [location + 1];
  return [
    ...(target === undefined || patched.has(location) ? [] : [target]),
    ...(isUnconditional(operation) ? [] : [location + 1]),
  ];
}

/** The instructions within reach of the roots, also those that are left to the interpreter. */
function explore(
  { state, program, roots, wanted, patched }: Knowledge,
  code: readonly Decoded[],
): Map<number, Decoded> {
  const callers = returnPoints(state, code);
  // What follows a JMP can be reached only by a jump, so an indexed one may well lead there.
  const landings = code.filter(({ operation }) => isUnconditional(operation)).map(({ location }) => location + 1);
  const found = new Map<number, Decoded>();
  const frontier = new Frontier<number>();
  const starts = new Set([...roots, ...wanted]);
  for (const start of starts) frontier.near(start);
  // The region triples with each new start, so a large program is not translated over and over.
  const limit = FIRST_SIZE * 3 ** (starts.size - 1);
  frontier.explore((location) => {
    const decoded = location >= 0 && found.size < limit ? decodeAt(state, location) : undefined;
    // Cells that nobody filled read as NOPs.
    if (!decoded || (decoded.word === 0 && !starts.has(location) && !program.cells.has(location))) return false;
    found.set(location, decoded);
    for (const next of [...successorsOf(decoded, patched), ...(callers.get(location) ?? [])]) frontier.near(next);
    if (linkCalledBy(state, decoded)) frontier.near(location + 1);
    if (decoded.operation.addressRole === 'jump' && decoded.index !== 0)
      for (const next of landings.splice(0)) frontier.near(next);
    return true;
  });
  return found;
}

function otherFormsOf({ state, forms }: Knowledge, probes: MixProbes, { location, word }: Decoded): Decoded[] {
  return (forms.get(location) ?? [])
    .filter((other) => formOf(state.words, other) !== formOf(state.words, word))
    .flatMap((other) => decodeWord(state, location, other) ?? [])
    .filter((other) => isTranslatable(state, probes, other));
}

/** The literals that the instructions name, and their divisors: the host divides by a constant much sooner. */
function constantsOf({ state, program, patched }: Knowledge, instructions: Iterable<Decoded>): Map<number, Word> {
  const kinds = new Map(program.placements.map(({ address, kind }) => [Number(address), kind]));
  const constants = new Map<number, Word>();
  for (const { operation, target } of instructions) {
    if (operation.addressRole !== 'read' || target === undefined || target < 0 || patched.has(target)) continue;
    const kind = kinds.get(target);
    if (kind === 'literal' || (kind === 'data' && operation.family === 'DIV'))
      constants.set(target, state.peek(target));
  }
  return constants;
}

export function findRegion(knowledge: Knowledge, probes: MixProbes): Region {
  const { state, patched, wanted } = knowledge;
  const code = sourceCode(knowledge);
  notePatches(code, patched);
  const reached = explore(knowledge, code);
  notePatches(reached.values(), patched);
  const instructions = new Map(
    [...reached].filter(([, decoded]) => isTranslatable(state, probes, decoded)).sort(([a], [b]) => a - b),
  );

  const otherForms = new Map<number, Decoded[]>();
  for (const location of knowledge.forms.keys()) {
    const present = instructions.get(location);
    if (present) otherForms.set(location, otherFormsOf(knowledge, probes, present));
  }

  // Control comes in after whatever the interpreter runs, and where a subroutine with many callers returns.
  const entered = new Set(wanted);
  for (const decoded of reached.values()) {
    if (!instructions.has(decoded.location)) for (const next of successorsOf(decoded, patched)) entered.add(next);
  }
  const returns = new Map<number, number[]>();
  for (const [exit, points] of returnPoints(state, reached.values())) {
    const jump = otherForms.has(exit) ? undefined : instructions.get(exit);
    if (jump?.index === 0 && isUnconditional(jump.operation) && points.length <= MOST_LIKELY_RETURNS)
      returns.set(exit, points);
    else for (const point of points) entered.add(point);
  }

  const at = (locations: Iterable<number>): Decoded[] =>
    [...locations].flatMap((location) => instructions.get(location) ?? []);
  const endsBlock = ({ operation, location }: Decoded): boolean =>
    operation.addressRole === 'jump' || otherForms.has(location) || otherForms.has(location + 1);
  const onward = (decoded: Decoded): number[] => [
    ...[decoded, ...(otherForms.get(decoded.location) ?? [])].flatMap((form) => successorsOf(form, patched)),
    ...(returns.get(decoded.location) ?? []),
  ];
  const blocks = findBlocks([...instructions.values()], at(entered), {
    next: (decoded) => (endsBlock(decoded) ? undefined : instructions.get(decoded.location + 1)),
    targets: (decoded) => (endsBlock(decoded) ? at(onward(decoded)) : []),
  });
  return { ...blocks, instructions, otherForms, returns, constants: constantsOf(knowledge, instructions.values()) };
}
