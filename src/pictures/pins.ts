// From remarks to pictures. A picture depends only on the program and the moment: whatever it needs of the past, it
// learns by running that again.
import type { Diagnostic } from '../core/diagnostic.ts';
import { InputError } from '../core/errors.ts';
import type { Machine } from '../core/machine.ts';
import type { Debugger } from '../debug/debugger.ts';
import { Nodes } from './nodes.ts';
import type { NoPicture, PinnedPicture } from './picture.ts';
import { KINDS, type Remark } from './remarks.ts';
import { Structure } from './structure.ts';
import { Survey } from './survey.ts';
import { Table } from './table.ts';
import { TRAIL_STEPS, Trail } from './trail.ts';

/** Nodes remember their places from a time that is a multiple of this. Only there can they be seated afresh. */
const EPOCH = 2048;
const MOST_PICTURES = 12;

/** @throws InputError saying what is wrong with the remark. */
export function pinOf(survey: Survey, remark: Pick<Remark, 'kind' | 'text'>): Table | Nodes {
  const { kind } = remark;
  if (kind === 'table' || kind === 'bars') return new Table(survey, remark);
  if (kind === 'list' || kind === 'tree') return new Nodes(new Structure(survey, remark));
  throw new InputError(`there is no picture @${kind}; there are @${KINDS.join(', @')}`);
}

function attempt<T>({ kind, text }: Remark, make: () => T): T | NoPicture {
  try {
    return make();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { kind: 'none', title: text.split(',')[0] || `@${kind}`, problem: error.message };
  }
}

function pinsOf(machine: Machine, remarks: readonly Remark[]): (Table | Nodes | NoPicture)[] {
  const survey = new Survey(machine);
  return remarks.map((remark, i) =>
    attempt(remark, () => {
      if (i >= MOST_PICTURES) throw new InputError(`a program can have ${MOST_PICTURES} pictures`);
      return pinOf(survey, remark);
    }),
  );
}

/** They are warnings, since a program runs whatever its remarks say. */
export function remarkProblems(machine: Machine, remarks: readonly Remark[]): Diagnostic[] {
  return pinsOf(machine, remarks).flatMap((pin, i) => {
    const { file, line, column, length } = remarks[i];
    const place = { file, line, column, length, severity: 'warning', code: 'bad-picture' } as const;
    return 'problem' in pin ? { ...place, message: `this picture cannot be drawn: ${pin.problem}` } : [];
  });
}

/** In `haste`, as in the middle of a quick run, the past is left alone: nothing is marked, and nodes are seated afresh. */
export function drawPictures(debug: Debugger, remarks: readonly Remark[], haste = false): PinnedPicture[] {
  const { machine, time } = debug;
  const pins = pinsOf(machine, remarks);
  const followers = pins.filter((pin) => pin instanceof Nodes);
  const trail = new Trail(machine);
  const recent = Math.max(time - TRAIL_STEPS - 1, 0);
  const start = followers.length > 0 ? recent - (recent % EPOCH) : recent;
  debug.lookBack(haste ? 0 : time - start, (step) => {
    trail.add(step);
    for (const nodes of followers) nodes.follow(step);
  });
  return pins.map((pin, i) => ({
    remark: remarks[i],
    picture: 'problem' in pin ? pin : attempt(remarks[i], () => pin.draw(trail)),
  }));
}
