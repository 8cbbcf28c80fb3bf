// When a watchpoint fires: at an access to memory, or at a change of a register, a cell or the value of an expression.
import { overlaps } from '../core/base-machine.ts';
import { changesOf } from '../core/changes.ts';
import type { Machine, Probes, Step } from '../core/machine.ts';
import type { Value } from '../core/value.ts';
import type { Trigger } from './breakpoints.ts';
import type { Convenience } from './expression/types.ts';
import { parseExpression } from './expression.ts';
import { unlessRefused } from './names.ts';
import { isOneDatum, mergeProbes, readPlace, touches, writeProbes } from './place.ts';

/** A side is absent where the value cannot be worked out. */
export interface ValueChange {
  readonly before?: Value;
  readonly after?: Value;
}

export interface Watcher {
  /** They pick at least the instructions that may fire it, unless it has `stepsAll`. */
  readonly probes: Probes;
  readonly stepsAll?: boolean;
  /** Takes the present as the point that the next instruction is compared with. */
  resume?(): void;
  /** Set if only a step can tell whether a register has fired it. */
  readonly needsSteps?: boolean;
  /**
   * Is asked once about each instruction picked, just after it. An instruction may come without its step if it has
   * touched no watched memory.
   */
  fires(step: Step | undefined): boolean | ValueChange;
}

function valueWatcher(read: () => Value, probes: Probes, stepsAll = false): Watcher {
  let known = unlessRefused(read);
  return {
    probes,
    stepsAll,
    resume() {
      known = unlessRefused(read);
    },
    fires() {
      const before = known;
      known = unlessRefused(read);
      return !Object.is(before, known) && { before, after: known };
    },
  };
}

/** A clock changes without being written, which does not count. */
function registerWatcher(machine: Machine, name: string): Watcher {
  const probes = { registers: [name] };
  const watcher = valueWatcher(() => machine.readRegister(name), probes);
  return {
    ...watcher,
    needsSteps: machine.registers().some((info) => info.name === name && info.redundant),
    fires(step) {
      const changed = watcher.fires(step) !== false;
      if (!step) return changed;
      const written = step.registers.find((register) => register.name === name);
      return written !== undefined && !Object.is(written.before, machine.readRegister(name));
    },
  };
}

/** Nothing for a trigger that is a breakpoint. @throws InputError for a wrong expression. */
export function watcherOf(machine: Machine, trigger: Trigger, convenience?: Convenience): Watcher | undefined {
  if (trigger.kind === 'value') {
    const { value, uses } = parseExpression(machine, trigger.expression, { convenience });
    return valueWatcher(value, mergeProbes(uses.places.map((place) => writeProbes(place()))), uses.isRestless);
  }
  if (trigger.kind !== 'watch') return undefined;
  const { place, access, changesOnly } = trigger;
  if (place.kind !== 'memory') return place.kind === 'register' ? registerWatcher(machine, place.name) : undefined;
  const writes = access === 'read' ? {} : writeProbes(place);
  if (changesOnly && isOneDatum(machine, place)) return valueWatcher(() => readPlace(machine, place), writes);
  const alters = (step: Step): boolean =>
    changesOf(machine, step).some(
      ({ address }) => address !== undefined && overlaps({ address, size: machine.cellSize }, place),
    );
  return {
    probes: { ...writes, ...(access !== 'write' && { reads: [place] }) },
    fires: (step) =>
      step !== undefined &&
      ((access !== 'read' && touches(step, place, 'write') && (!changesOnly || alters(step))) ||
        (access !== 'write' && touches(step, place, 'read'))),
  };
}
