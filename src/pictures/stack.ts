// The stack, word by word and frame by frame, from its top down. Machines have four kinds: words in memory under a stack
// pointer, words that tell what they are, a stack of registers, and a chain of save areas.
import { type Frame, type Machine, type Part, runningProgram } from '../core/machine.ts';
import type { MemoryStack, RegisterFrame, SaveArea, StackWord } from '../core/panels.ts';
import { placementAt } from '../core/program.ts';
import { formatNumber, formatWord } from '../core/radix.ts';
import { formatValue, type Value } from '../core/value.ts';
import type { Debugger } from '../debug/debugger.ts';
import { subroutineName, symbolicAddress } from '../debug/locations.ts';
import { unlessRefused } from '../debug/names.ts';
import { briefText } from '../debug/wording.ts';
import { readDatum } from './fields.ts';
import type { Marked } from './picture.ts';
import { Survey } from './survey.ts';
import { TRAIL_STEPS, Trail } from './trail.ts';

export interface StackRow extends Marked {
  /** A `gap` stands for words that are left out, and a `broken` word was a return address until it was overwritten. */
  readonly kind: StackWord['kind'] | 'gap' | 'broken';
  /** The registers that point to it. */
  readonly pointers: readonly string[];
  /** Its address, or the register that it is in. */
  readonly location: string;
  /** Set if it is in memory. */
  readonly address?: bigint;
  /** As the program would name it. */
  readonly name?: string;
  readonly text: string;
  readonly meaning?: string;
  readonly fields?: readonly Part[];
}

export interface StackPicture {
  readonly frames: readonly { readonly name: string; readonly rows: readonly StackRow[] }[];
  /** Whether it may go on below. */
  readonly more: boolean;
}

const [MOST_FRAMES, MOST_WORDS] = [24, 200];
/** Of a frame with more than twice this many words, only so many at each end are shown. */
const FRAME_END = 16;
/** The bottom of the stack is looked for this many words below the outermost call. Without one, only some are shown. */
const [FARTHEST_BOTTOM, WITHOUT_BOTTOM] = [4096, 8];
/** A smaller number is not taken for an address. */
const LEAST_ADDRESS = 256;

const placeName = (machine: Machine, address: bigint): string =>
  symbolicAddress(machine, address) ?? machine.formatAddress(address);

function frameName(machine: Machine, { entry = runningProgram(machine).entry }: Partial<Frame> = {}): string {
  return subroutineName(machine, entry) ?? machine.formatAddress(entry);
}

const wordText = (machine: Machine, value: Value, bits?: number): string =>
  machine.radix ? formatWord(machine, value, bits) : briefText(machine, formatValue(value));

function returnText(machine: Machine, address: bigint, call: bigint = address): string {
  const line = placementAt(runningProgram(machine), call);
  return `return to ${placeName(machine, address)}${line && call !== address ? `, after line ${(line.calls?.at(-1) ?? line).line}` : ''}`;
}

function pointeeText(machine: Machine, value: Value): string | undefined {
  const address = BigInt(value) + (machine.pointerBase?.() ?? 0n);
  const kind = value >= LEAST_ADDRESS ? placementAt(runningProgram(machine), address)?.kind : undefined;
  const name = kind && kind !== 'code' && symbolicAddress(machine, address);
  return name ? `address of ${name}` : undefined;
}

/** Where the stack began, or where the space ends that the source set aside for it. */
function bottomOf(machine: Machine, from: bigint, size: number, start: bigint | undefined): bigint | undefined {
  const program = runningProgram(machine);
  const labels = new Set(program.symbols.flatMap(({ kind, value }) => (kind === 'label' ? BigInt(value) : [])));
  for (let [at, left] = [from, FARTHEST_BOTTOM]; left > 0; at += BigInt(size), left--) {
    const [own, above] = [at, at - 1n].map((address) => placementAt(program, address));
    const isEdge = own?.kind === 'code' || (own !== above && !(own && above)) || labels.has(at);
    if (at === start || isEdge || readDatum(machine, at, size) === undefined) return at;
  }
  return undefined;
}

function memoryPicture(machine: Machine, stack: MemoryStack, calls: readonly Frame[], start?: bigint): StackPicture {
  const { wordSize, top, frame, links } = stack;
  const size = BigInt(wordSize);
  const ends = links.map(({ address }) => address + size).filter((end) => end > top.address);
  const isWhole = links.length < MOST_FRAMES;
  const outermost = ends.at(-1) ?? top.address;
  const bottom = isWhole ? bottomOf(machine, outermost, wordSize, start) : undefined;
  if (isWhole) ends.push(bottom ?? outermost + BigInt(WITHOUT_BOTTOM) * size);
  const popped = links.filter(({ address }) => address + size <= top.address).length;

  // A subroutine that sets up a frame pushes the old frame pointer just above its return address.
  const saved = new Set<bigint>();
  for (let at = frame?.address; at !== undefined && !saved.has(at) && ends.includes(at + 2n * size); ) {
    saved.add(at);
    const next = readDatum(machine, at, wordSize);
    const own = frame && machine.readRegister(frame.name);
    at = frame && next !== undefined ? frame.address - BigInt(own ?? 0) + BigInt(next) : undefined;
  }
  const anchor = frame && saved.size > 0 ? frame : top;

  const rowAt = (address: bigint): StackRow => {
    const value = readDatum(machine, address, wordSize);
    const distance = address - anchor.address;
    const row = {
      address,
      location: unlessRefused(() => machine.formatAddress(address)) ?? '',
      pointers: [top, frame].flatMap((pointer) => (pointer?.address === address ? pointer.name : [])),
      name: distance === 0n ? undefined : `${anchor.name}${distance > 0 ? '+' : ''}${formatNumber(machine, distance)}`,
      text: value === undefined ? '?' : wordText(machine, value, 8 * wordSize),
    };
    const depth = links.findIndex((link) => link.address === address);
    if (saved.has(address)) return { ...row, kind: 'mark', meaning: `the caller's ${frame?.name}` };
    if (depth < 0) return { ...row, kind: 'operand', meaning: pointeeText(machine, value ?? 0) };
    const back = returnText(machine, calls[depth].returnAddress ?? 0n, calls[depth + 1]?.address);
    if (links[depth].holds === 'overwritten') return { ...row, kind: 'broken', meaning: `overwritten: was to ${back}` };
    const meaning = links[depth].holds === 'register' ? `the old link register, which now says: ${back}` : back;
    return { ...row, kind: 'return', meaning };
  };
  const frames = ends.map((end, i) => {
    const first = ends[i - 1] ?? top.address;
    const count = Math.max(Math.ceil(Number(end - first) / wordSize), 0);
    // Counting from the end keeps a return address whole after a push of an odd size.
    const rows = (from: number, length: number): StackRow[] =>
      Array.from({ length }, (_, k) => rowAt(from + k === 0 ? first : end - BigInt(count - from - k) * size));
    const gap: StackRow = { kind: 'gap', pointers: [], location: '', text: `${count - 2 * FRAME_END} more words` };
    const isLong = count > 2 * FRAME_END + 1;
    return {
      name: frameName(machine, calls[popped + i]),
      rows: isLong ? [...rows(0, FRAME_END), gap, ...rows(count - FRAME_END, FRAME_END)] : rows(0, count),
    };
  });
  return { frames: frames.filter(({ rows }) => rows.length > 0), more: bottom === undefined };
}

function taggedPicture(machine: Machine, words: readonly StackWord[], calls: readonly Frame[]): StackPicture {
  const frames = [...new Set(words.map(({ depth }) => depth))].map((own) => ({
    name: frameName(machine, calls[own]),
    rows: words
      .filter(({ depth }) => depth === own)
      .map(({ register, value, depth: _, ...word }) => ({
        ...word,
        location: register ?? machine.formatAddress(word.address ?? 0),
        text: formatWord(machine, value),
      })),
  }));
  return { frames, more: words.length === MOST_WORDS };
}

function registerPicture(machine: Machine, stack: readonly RegisterFrame[], calls: readonly Frame[]): StackPicture {
  const survey = new Survey(machine);
  const pointers = ['rO', 'rS'].map((name) => ({ name, address: BigInt(machine.readRegister(name)) }));
  const frames = stack.map(({ values, spilled, address: first }, depth) => {
    const { entry, returnAddress } = calls[depth] ?? {};
    const aliases = survey.namesAt(entry).filter(({ kind }) => kind === 'register');
    const rows = values.map((value, k): StackRow => {
      const address = first + BigInt(k * machine.cellSize);
      const row = {
        location: `$${k}`,
        pointers: pointers.flatMap((pointer) => (pointer.address === address ? pointer.name : [])),
        text: value === returnAddress ? machine.formatAddress(value) : wordText(machine, value),
      };
      const said = (meaning: string | undefined): string | undefined =>
        k < spilled ? [meaning, 'spilled to memory'].filter(Boolean).join(', ') : meaning;
      if (depth > 0 && k === values.length - 1)
        return { ...row, kind: 'mark', meaning: said('the hole, where the result will go') };
      const name = aliases.find((alias) => Number(alias.value) === k)?.name.replace(/.*:/, '');
      return value === returnAddress
        ? { ...row, name, kind: 'return', meaning: said(returnText(machine, returnAddress, calls[depth + 1]?.address)) }
        : { ...row, name, kind: 'operand', meaning: said(pointeeText(machine, value)) };
    });
    const isInJump = returnAddress !== undefined && !values.includes(returnAddress) && depth === 0;
    const jump: StackRow[] = [];
    if (isInJump && machine.readRegister('rJ') === returnAddress) {
      const meaning = returnText(machine, returnAddress, calls[1]?.address);
      jump.push({ kind: 'return', pointers: [], location: 'rJ', text: machine.formatAddress(returnAddress), meaning });
    }
    return { name: frameName(machine, calls[depth]), rows: [...jump, ...rows.reverse()] };
  });
  return { frames: frames.filter(({ rows }) => rows.length > 0), more: stack.length === MOST_FRAMES };
}

function areaPicture(machine: Machine, areas: readonly SaveArea[]): StackPicture {
  const frames = areas.map(({ address: first, cells, pointer }) => ({
    name: `save area ${placeName(machine, first)}`,
    rows: cells.map(({ name, holds }, i): StackRow => {
      const address = first + BigInt(i * machine.cellSize);
      const value = machine.readCell(address);
      // The link has flags above the address.
      const target = BigInt.asUintN(24, BigInt(value));
      const isCode = value > 0 && placementAt(runningProgram(machine), target)?.kind === 'code';
      const code = holds === 'return' ? returnText(machine, target) : `entry of ${placeName(machine, target)}`;
      return {
        kind: holds === 'return' && value > 0 ? 'return' : 'operand',
        pointers: pointer && i === 0 ? [pointer] : [],
        location: machine.formatAddress(address),
        address,
        name,
        text: wordText(machine, value),
        meaning:
          holds && isCode
            ? code
            : areas.some((area) => area.address === target)
              ? `save area ${placeName(machine, target)}`
              : undefined,
      };
    }),
  }));
  return { frames, more: areas.length === MOST_FRAMES };
}

/** `start` is where the top of a stack in memory was before the first instruction. `haste` is as for `drawPictures`. */
export function drawStack(debug: Debugger, start: bigint | undefined, haste = false): StackPicture {
  const { machine } = debug;
  const calls = machine.callStack(MOST_WORDS);
  const unmarked = (): StackPicture => {
    if (machine.stackWords) return taggedPicture(machine, machine.stackWords(MOST_WORDS), calls);
    if (machine.memoryStack) return memoryPicture(machine, machine.memoryStack(MOST_FRAMES), calls, start);
    if (machine.registerStack) return registerPicture(machine, machine.registerStack(MOST_FRAMES), calls);
    return areaPicture(machine, machine.saveAreas?.(MOST_FRAMES) ?? []);
  };
  const { frames, more } = unmarked();
  const inMemory = frames.flatMap(({ rows }) => rows).filter(({ address }) => address !== undefined);
  const trail = new Trail(machine);
  debug.lookBack(haste || inMemory.length === 0 ? 0 : TRAIL_STEPS, (step) => trail.add(step));
  const marks = trail.marksOn(inMemory.map(({ address = 0n }) => ({ address, size: machine.cellSize })));
  const marked = (row: StackRow): StackRow => ({ ...row, ...marks[inMemory.indexOf(row)] });
  return { frames: frames.map(({ name, rows }) => ({ name, rows: rows.map(marked) })), more };
}
