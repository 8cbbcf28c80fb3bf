// The commands that list the calls under way, and select the one that other commands look at.
import { InputError } from '../../core/errors.ts';
import { type Frame, type Machine, runningProgram } from '../../core/machine.ts';
import { placementAt } from '../../core/program.ts';
import { printable } from '../../core/source.ts';
import { formatTable } from '../../core/table.ts';
import { plural } from '../../core/value.ts';
import { selectFrame } from '../../debug/frames.ts';
import { subroutineName, symbolicAddress } from '../../debug/locations.ts';
import { addressText, sourceLines, whereText } from '../../debug/wording.ts';
import type { DebugCommand, Session } from './session.ts';
import { showPosition } from './stops.ts';
import { parseCount } from './syntax.ts';

const USUAL_FRAMES = 40;

function nameOf(machine: Machine, frames: readonly Frame[], depth: number): string {
  const { address, entry } = frames[depth];
  const name =
    entry === undefined ? symbolicAddress(machine, address)?.replace(/\+\w+$/, '') : subroutineName(machine, entry);
  return name ?? (depth === frames.length - 1 ? '(main)' : entry === undefined ? '?' : machine.formatAddress(entry));
}

function rowsOf(machine: Machine, frames: readonly Frame[], depth: number): string[][] {
  const { address, trap } = frames[depth];
  const placement = placementAt(runningProgram(machine), address);
  const [own, ...inMacros] = placement ? [placement, ...(placement.calls ?? [])].reverse() : [];
  const where = own ? `${own.file}:${own.line} at ${addressText(machine, address)}` : whereText(machine, address);
  return [
    [`#${depth}`, nameOf(machine, frames, depth), where],
    ...inMacros.map(({ file, line }) => ['', '', `by way of the macro line ${file}:${line}`]),
    ...(trap ? [['', '', `entered by ${/^[aeiou]/.test(trap) ? 'an' : 'a'} ${trap}`]] : []),
  ];
}

export function backtrace(session: Session, text: string): void {
  const { machine, frame } = session;
  if (/^-?(full|no-filters|hide|past|entry|frame)/.test(text))
    throw new InputError("backtrace takes only a number; to see a caller's registers, use up and then info registers");
  const count = parseCount(session, text, USUAL_FRAMES);
  if (count === 0) throw new InputError('the number of calls must be at least 1, not 0');
  const frames = session.debug.callStack(count > 0 ? count + 1 : undefined);
  const depths = count > 0 ? [...frames.keys()].slice(0, count) : [...frames.keys()].slice(count);
  session.say(printable(formatTable(depths.flatMap((depth) => rowsOf(machine, frames, depth)))));
  if (count > 0 && frames.length > count)
    session.note(`There are more; backtrace ${10 * count} shows up to that many.`);
  if (frame) session.note(`Frame ${frame.depth} is selected.`);
}

const depthOf = ({ frame }: Session): number => frame?.depth ?? 0;

/** The frames down to that depth, and the next. */
function framesTo({ debug }: Session, depth: number): readonly Frame[] {
  const frames = debug.callStack(Math.max(depth, 0) + 2);
  if (depth >= 0 && depth < frames.length) return frames;
  throw new InputError(
    `there is no frame ${depth}; backtrace lists ${plural(debug.callStack().length, 'frame')}, from 0`,
  );
}

function select(session: Session, depth: number): void {
  session.frame = selectFrame(framesTo(session, depth), depth);
  session.listed = undefined;
}

function show(session: Session): void {
  const depth = depthOf(session);
  session.say(printable(formatTable(rowsOf(session.machine, framesTo(session, depth), depth))));
  session.say(sourceLines(session, session.here));
  session.listed = undefined;
}

function parseFrame(session: Session, text: string): number {
  const [, how, rest] = /^(function|address|view|apply)\b\s*(.*)$/.exec(text) ?? [];
  if (how === undefined) return parseCount(session, text.replace(/^level\s+/, ''), depthOf(session));
  if (how !== 'function')
    throw new InputError(`there is no frame ${how}; write frame N, with a number that backtrace shows`);
  const frames = session.debug.callStack();
  const depth = frames.findIndex((_, own) => nameOf(session.machine, frames, own) === rest);
  if (depth < 0) throw new InputError(`no call of ${rest} is under way`);
  return depth;
}

/** As in gdb, a count that is too large goes as far as there is. */
function mover(outward: 1 | -1): DebugCommand['run'] {
  return (session, text) => {
    const from = depthOf(session);
    const wanted = Math.max(from + outward * parseCount(session, text, 1), 0);
    const depth = Math.min(wanted, session.debug.callStack(wanted + 1).length - 1);
    if (depth === from && text === '')
      throw new InputError(
        outward > 0 ? `frame ${from} is the main program, which has no caller` : 'frame 0 is the innermost',
      );
    select(session, depth);
    show(session);
  };
}

export function describeFrame(session: Session, text: string): void {
  const { machine } = session;
  const depth = parseFrame(session, text);
  const frames = framesTo(session, depth);
  const { entry, returnAddress } = frames[depth];
  session.say(printable(formatTable(rowsOf(machine, frames, depth))));
  const rows = [
    ...(entry === undefined ? [] : [['Entered at', addressText(machine, entry)]]),
    ...(depth + 1 < frames.length ? [['Called from', whereText(machine, frames[depth + 1].address)]] : []),
    ...(returnAddress === undefined ? [] : [['Returns to', whereText(machine, returnAddress)]]),
  ];
  session.say(formatTable(rows, '', '  '));
}

export const FRAMES: readonly DebugCommand[] = [
  {
    name: 'backtrace',
    aliases: ['bt', 'where', 'back'],
    usage: '[N]',
    summary: 'show the subroutine calls under way',
    details: 'With N, it shows the innermost N, and with -N the outermost.',
    run: backtrace,
  },
  {
    name: 'frame',
    aliases: ['f'],
    usage: '[N]',
    summary: 'select frame N of the backtrace, or show the present one',
    details: `Until the next move, print, x, list, info, break, until and finish then work from that frame.
It has its own pc, and the registers that calls put aside; memory and the other registers are the same for all.`,
    run(session, text) {
      select(session, parseFrame(session, text));
      if (text === '' && !session.frame) showPosition(session);
      else show(session);
    },
  },
  {
    name: 'up',
    usage: '[N]',
    summary: "select the caller's frame, or the one N further out",
    repeats: true,
    run: mover(1),
  },
  { name: 'down', usage: '[N]', summary: 'select the frame of what this one called', repeats: true, run: mover(-1) },
  {
    name: 'select-frame',
    usage: 'N',
    summary: 'select a frame without showing it',
    run: (session, text) => select(session, parseFrame(session, text)),
  },
];
