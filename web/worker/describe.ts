// A machine's registers, subroutines and next instruction, in the words and figures that the page shows.

import type { OperationInfo } from '../../src/core/definition.ts';
import type { SourceLine } from '../../src/core/diagnostic.ts';
import { type Machine, type RegisterInfo, runningProgram } from '../../src/core/machine.ts';
import type { FieldMark } from '../../src/core/panels.ts';
import { outermostLine, placementAt } from '../../src/core/program.ts';
import { formatWord } from '../../src/core/radix.ts';
import { fieldValues, formatRegister } from '../../src/core/report.ts';
import type { WalkRow } from '../../src/core/spaces.ts';
import { formatValue, type Value } from '../../src/core/value.ts';
import { parseExpression } from '../../src/debug/expression.ts';
import { subroutineName } from '../../src/debug/locations.ts';
import { unlessRefused } from '../../src/debug/names.ts';
import { segmentedIn, tableNamed, walkFor } from '../../src/debug/walks.ts';
import { hexText } from '../../src/debug/wording.ts';
import { piecesOf } from '../../src/pictures/register-pieces.ts';
import type { FrameView, Inspection, MachineView, NextInstruction, RegisterView, Target, WalkView } from '../view.ts';
import { partsUnder } from './memory-window.ts';
import { cellName, reading, readingText, shortAddress } from './readings.ts';

const MOST_FRAMES = 100;

export function lineOf(placement: SourceLine | undefined): SourceLine | undefined {
  return placement && { file: placement.file, line: placement.line };
}

/** The program's names for registers. Of several, the one defined last above the present line is in force. */
function aliasesOf(machine: Machine): Map<string, string> {
  const here = placementAt(runningProgram(machine), machine.pc);
  const aliases = new Map<string, string>();
  const named = runningProgram(machine)
    .symbols.flatMap(({ kind, local, name, value, definition }) =>
      kind === 'register' && !local && definition && here?.file === definition.file && definition.line <= here.line
        ? { name: name.slice(-definition.length), value, line: definition.line }
        : [],
    )
    .sort((a, b) => a.line - b.line);
  for (const { name, value } of named) aliases.set(`$${value}`, name);
  return aliases;
}

export function registersOf(
  machine: Machine,
  before: ReadonlyMap<string, Value>,
  marks: readonly FieldMark[],
): RegisterView[] {
  const aliases = aliasesOf(machine);
  const read = (info: RegisterInfo, value: Value): ReturnType<typeof reading> =>
    info.labels || machine.radix || machine.notationOf?.(info.name)
      ? { text: formatRegister(info, value, machine) }
      : reading(machine, value, { kind: 'register', name: info.name });
  return machine.registers().map((info) => {
    const { name, group } = info;
    const value = machine.readRegister(name);
    // A register that was not listed then held nothing.
    const old = before.size === 0 ? value : (before.get(name) ?? info.unlisted ?? 0);
    return {
      name,
      group,
      alias: aliases.get(name),
      ...read(info, value),
      bitFields: fieldValues(info, value, machine),
      pieces: piecesOf(machine, info, value, old),
      pair: info.pair,
      parts: machine.partsOf?.(value, name) ?? [],
      field: partsUnder(marks.filter(({ register }) => register === name)),
      before: formatValue(old) === formatValue(value) ? undefined : read(info, old).text,
    };
  });
}

export function framesOf(machine: Machine): Pick<MachineView, 'frames' | 'moreFrames'> {
  const stack = machine.callStack(MOST_FRAMES + 1);
  const stacked = machine.registerStack?.(MOST_FRAMES);
  const frames = stack.slice(0, MOST_FRAMES).map(({ address, entry, returnAddress, trap }, depth): FrameView => {
    const isMain = returnAddress === undefined && !machine.context;
    const start = entry ?? (isMain ? runningProgram(machine).entry : address);
    const own = stacked?.[depth];
    return {
      name: subroutineName(machine, start) ?? shortAddress(machine, start),
      location: shortAddress(machine, address),
      place: lineOf(outermostLine(placementAt(runningProgram(machine), address))),
      trap,
      registers: own?.values.map((value, i) => ({
        text: readingText(machine, value),
        spilled: i < own.spilled,
        hole: depth > 0 && i === own.values.length - 1,
      })),
    };
  });
  return { frames, moreFrames: stack.length > MOST_FRAMES };
}

/** `operations` is the machine's table, by mnemonics in upper case. */
export function instructionAt(
  machine: Machine,
  address: bigint,
  operations: ReadonlyMap<string, OperationInfo>,
): NextInstruction | undefined {
  return unlessRefused(() => {
    const { text, encoding, mnemonic = '' } = machine.decode(address);
    const { meaning } = operations.get(mnemonic.toUpperCase()) ?? {};
    return { location: shortAddress(machine, address), text, encoding, meaning };
  });
}

export function nameOf(machine: Machine, target: Target): string {
  return 'register' in target ? target.register : cellName(machine, target.address);
}

/** @throws InputError for a register or cell that does not exist. */
export function inspect(machine: Machine, target: Target): Inspection {
  const title = nameOf(machine, target);
  if ('address' in target) {
    const name = `[${machine.formatAddress(target.address)}]`;
    const value = machine.readCell(target.address);
    const place = lineOf(placementAt(runningProgram(machine), target.address));
    const views = machine.views(value, target.address);
    return {
      name,
      title: title === name ? name : `${title}, the cell ${name}`,
      text: formatWord(machine, value),
      views,
      place,
    };
  }
  const name = target.register;
  const info: RegisterInfo = machine.registers().find((known) => known.name === name) ?? { name, group: '' };
  const value = machine.readRegister(name);
  const isWord = !info.labels && machine.partsOf?.(value, name).length !== 0;
  return {
    name,
    title,
    text: info.radix ? hexText(machine, value) : formatRegister(info, value, machine),
    views: [
      ...fieldValues(info, value, machine),
      ...(machine.notationOf?.(name)?.views(value) ?? (isWord ? machine.views(value, undefined, info.bits) : [])),
    ],
  };
}

function rowViews(machine: Machine, rows: readonly WalkRow[]): WalkView['rows'] {
  const written = (value: bigint | undefined): string | undefined =>
    value === undefined ? value : machine.formatAddress(value);
  return rows.map(({ name, meaning, address, value }) => ({
    name,
    meaning,
    location: written(address),
    value: written(value),
  }));
}

/** @throws InputError for a wrong expression. */
export function walkOf(machine: Machine, expression: string): WalkView | undefined {
  if (!machine.explainAddress) return undefined;
  const evaluate = (text: string): bigint => BigInt(parseExpression(machine, text).value());
  const { rows, summary } = walkFor(machine, expression, evaluate);
  const address = segmentedIn(machine, expression) ? expression : machine.formatAddress(evaluate(expression));
  return { address, rows: rowViews(machine, rows), summary };
}

export function tableOf(machine: Machine, name: string): WalkView | undefined {
  const table = tableNamed(machine, name);
  return table && { address: table.name, rows: rowViews(machine, table.rows), summary: table.summary };
}
