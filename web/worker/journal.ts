// What is noted as a run goes: the marks for its timeline, and what the user did to it, which a link has to do again.
import { countUpTo } from '../../src/debug/sorted.ts';
import type { Deed, Moment } from '../project/moment.ts';
import type { Mark } from '../view.ts';

/** Of each kind. */
export const MOST_MARKS = 64;

/** One mark at most for each stretch of time. The stretches double whenever the marks become too many. */
class Marks {
  list: Mark[] = [];
  private stretch = 1;

  isFree(time: number): boolean {
    const last = this.list.at(-1);
    if (last && time >= last.time) return !this.areClose(last.time, time);
    return !this.list.some((mark) => this.areClose(mark.time, time));
  }

  add(mark: Mark): void {
    this.list.splice(
      countUpTo(this.list, mark.time, ({ time }) => time),
      0,
      mark,
    );
    while (this.list.length > MOST_MARKS) {
      this.stretch *= 2;
      this.list = this.list.filter(({ time }, i, all) => i === 0 || !this.areClose(all[i - 1].time, time));
    }
  }

  private areClose(one: number, other: number): boolean {
    return Math.floor(one / this.stretch) === Math.floor(other / this.stretch);
  }
}

export class Journal {
  private readonly outputs = new Marks();
  private readonly stops = new Marks();
  private deeds: Deed[] = [];

  get marks(): Mark[] {
    return [...this.outputs.list, ...this.stops.list].sort((a, b) => a.time - b.time);
  }

  /** A machine that is running may not have counted its latest instructions yet, so `time` may be a little early. */
  noteOutput(time: number, position: number): void {
    if (this.outputs.isFree(time)) this.outputs.add({ kind: 'output', time, position });
  }

  noteStop(time: number, cause: string): void {
    if (this.stops.isFree(time)) this.stops.add({ kind: 'stop', time, cause });
  }

  noteDeed(deed: Deed): void {
    this.deeds.push(deed);
  }

  /** The run takes another course from here. What was typed later stays typed, and is there at once. */
  forgetAfter(time: number, outputPosition: number): void {
    this.outputs.list = this.outputs.list.filter((mark) => mark.kind === 'output' && mark.position < outputPosition);
    this.stops.list = this.stops.list.filter((mark) => mark.time <= time);
    this.deeds = this.deeds.flatMap((deed) => {
      if (deed.time <= time) return deed;
      return deed.kind === 'set' || deed.kind === 'resume' ? [] : { ...deed, time };
    });
  }

  momentAt(time: number): Moment {
    return { time, deeds: this.deeds.filter((deed) => deed.time <= time) };
  }
}
