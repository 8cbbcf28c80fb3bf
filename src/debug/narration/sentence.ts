// The sentence for one instruction that has been tried: its phrase, then whatever else happened.
import { type MemoryAccess, runningProgram } from '../../core/machine.ts';
import type { Script, Term } from '../../core/narration.ts';
import { placementAt } from '../../core/program.ts';
import { plural } from '../../core/value.ts';
import { subroutineName } from '../locations.ts';
import { unlessRefused } from '../names.ts';
import { isOneDatum } from '../place.ts';
import { Clauses, type Compared } from './clauses.ts';
import { quoted } from './english.ts';
import type { TrialScene } from './scene.ts';

const MOST_CHANGES = 4;
const TRANSFER = /^(jump|skip|branch|call|return)(?: (if|unless) (.+)| (with .+))?$/;
const ASSIGNMENT = /^(.+?) ← (.+?)(?: (if|unless) (.+?)(?:, else (\S+))?)?$/;

export const clausesOf = (phrase: string): string[] => phrase.split(/; |, (?=\S+ ←)/);

export class Sentence {
  private readonly scene: TrialScene;
  private readonly script: Script;
  private readonly clauses: Clauses;
  private readonly earlier: () => Compared | undefined;
  /** Where the program goes on, be it after a handler has run. */
  private readonly next: bigint;
  private readonly fallsThrough: boolean;
  private toldWay = false;
  private toldResult = false;

  /** `earlier` gives the comparison that set the flags, if that is known. */
  constructor(scene: TrialScene, script: Script, earlier: () => Compared | undefined) {
    const { instruction, step, trial } = scene;
    this.scene = scene;
    this.script = script;
    this.clauses = new Clauses(scene, script);
    this.earlier = earlier;
    this.next = step.resumption ?? trial.pc;
    this.fallsThrough = this.next === instruction.address + BigInt(instruction.size);
  }

  text(phrase: string): string {
    const { step, trial, names, instruction } = this.scene;
    const { stop, trap } = step;
    if (stop?.reason === 'input') {
      const [first] = clausesOf(phrase);
      return `${/[←']/.test(first) || TRANSFER.test(first) ? 'reads' : this.clauses.prose(first)}; it needs input that has not come yet`;
    }
    if (stop && stop.reason !== 'halt') return `cannot run: ${stop.message}`;
    const handler = trap && `control goes to ${names.code(trial.pc)} (${trap})`;
    if (handler && this.next === instruction.address && instruction.target !== this.next)
      return `does not run yet: ${handler}`;

    let said = clausesOf(phrase)
      .map((clause) => this.clauses.noted(this.clause(clause)))
      .join('; ');
    const add = (link: string, words: string): void => {
      said += link + words;
      this.toldResult = true;
    };
    const { input, output } = trial;
    if (input.length > 0) add('; ', `the input is ${quoted(input)}`);
    if (output.length > 0) add(this.toldResult ? '; this ' : ', which ', `prints ${quoted(output)}`);
    const changes = handler || stop ? [] : this.changes();
    if (changes.length > 0) add(this.toldResult || said.includes(':') ? '; ' : ': ', changes.join(', '));
    const ending = stop ? this.halt(said) : handler ? `then ${handler}` : this.detour();
    return ending ? `${said}; ${ending}` : said;
  }

  private halt(said: string): string {
    const { status } = this.scene.step.stop ?? {};
    if (/^(halts|stops)\b|\bends? the run/.test(said) && !status) return '';
    return `the program ends${status ? ` with status ${status}` : ''}`;
  }

  /** Where control goes, if the phrase has not said so and it is not to the next instruction. */
  private detour(): string {
    const { instruction, names } = this.scene;
    if (this.toldWay || this.fallsThrough) return '';
    if (instruction.flow !== 'next') return this.transfer('jump');
    return this.next === instruction.address ? 'then it runs again' : `then control goes to ${names.code(this.next)}`;
  }

  private clause(clause: string): string {
    const { clauses } = this;
    const [, verb, conjunction, condition, more] = TRANSFER.exec(clause) ?? [];
    if (verb) {
      this.toldWay = this.toldResult = true;
      if (condition) return this.decision(verb, condition, conjunction === 'if');
      return this.transfer(verb) + (more ? `, ${clauses.prose(more)}` : '');
    }
    const sides = clauses.compared(clause);
    const [, target, formula, sense, test, other] = ASSIGNMENT.exec(clause) ?? [];
    this.toldResult ||= Boolean(sides ?? target);
    if (sides) return clauses.comparison(sides);
    if (test)
      return clauses.choice(target, formula, other, (isFirst) =>
        clauses.reason(test, isFirst === (sense === 'if'), this.earlier),
      );
    return target ? clauses.assignment(target, formula) : clauses.prose(clause);
  }

  private transfer(verb: string): string {
    const { machine, instruction, names, step } = this.scene;
    const flow = verb === 'call' || verb === 'return' ? verb : instruction.flow;
    if (verb === 'skip') return 'skips the next instruction';
    if (step.stop) return `${flow === 'return' ? 'returns' : 'goes'} to whatever started the program`;
    if (flow === 'call') return `calls ${names.subroutine(this.next)}`;
    if (flow !== 'return') return `jumps to ${this.goal(this.next)}`;
    const [{ entry, returnAddress }] = machine.callStack(2);
    const name = entry === undefined || returnAddress === undefined ? undefined : subroutineName(machine, entry);
    if (
      !placementAt(runningProgram(machine), this.next) &&
      unlessRefused(() => machine.decode(this.next))?.flow === 'halt'
    )
      return 'returns to whatever started the program';
    return `returns ${name && !name.includes('+') ? `from ${name} ` : ''}to ${names.code(this.next)}`;
  }

  private goal(address: bigint): string {
    return address === this.scene.instruction.address ? 'itself' : this.scene.names.code(address);
  }

  private decision(verb: string, condition: string, goesIfSo: boolean): string {
    const { instruction, names, step } = this.scene;
    const { target, flow } = instruction;
    if (this.fallsThrough && target === this.next) return `goes on to ${names.code(target)}, whether it jumps or not`;
    // A service that is built in is over within the step, and an interrupt may lead anywhere.
    const isClear = this.fallsThrough || step.stop || target === undefined || target === this.next;
    if (!isClear) return `goes to ${names.code(this.next)}`;
    const goes = !this.fallsThrough;
    const reason = this.clauses.reason(condition, goes === goesIfSo, this.earlier);
    if (goes) return this.transfer(verb) + reason;
    if (verb === 'skip' || verb === 'return') return `does not ${verb}${reason}`;
    if (target === undefined) return `does not jump${reason}`;
    return `does not ${flow === 'call' ? `call ${names.subroutine(target)}` : `jump to ${this.goal(target)}`}${reason}`;
  }

  /** What the instruction changes, and its phrase has not told. */
  private changes(): string[] {
    const { scene, script, clauses } = this;
    const { quiet = [], terms = {} } = script;
    const { flow } = scene.instruction;
    if (quiet === true || ((flow === 'call' || flow === 'return') && !this.fallsThrough)) return [];
    const isNews = (place: string | bigint): boolean => !clauses.told.has(place) && !quiet.includes(place);
    const termAt = (place: string | bigint): Term | undefined =>
      Object.values(terms).find((term) => term?.name && term.places?.includes(place));
    const registers = scene.step.registers
      .filter(({ name }) => isNews(name) && !scene.narration.quiet?.test(name))
      .map(({ name }) => termAt(name) ?? scene.register(name));
    const writes = scene.step.accesses.filter(
      ({ kind, by, address }) => kind === 'write' && by !== 'machine' && isNews(address),
    );
    const cells = stretches(writes, scene.machine.cellSize).map(({ address, size }) => {
      const term =
        termAt(address) ?? (isOneDatum(scene.machine, { address, size }) && scene.cell(address, size, 'pointed'));
      const unit = scene.machine.cellSize > 1 || scene.machine.cellBits === 8 ? 'byte' : 'word';
      return term || `fills ${plural(size, unit)} from ${scene.cell(address, 1, 'pointed').name} on`;
    });
    const all = [...new Set([...registers, ...cells])].map((each) => {
      if (typeof each === 'string') return each;
      const term = clauses.read(each);
      return `${term.name} ← ${scene.fullText(
        term,
        term.after,
        term.places?.some((place) => typeof place === 'bigint'),
      )}`;
    });
    const rest = all.length - MOST_CHANGES;
    return rest > 1 ? [...all.slice(0, MOST_CHANGES), `and ${rest} more`] : all;
  }
}

/** Three or more writes that follow on one another count as one. */
function stretches(writes: readonly MemoryAccess[], cellSize: number): Pick<MemoryAccess, 'address' | 'size'>[] {
  const runs: MemoryAccess[][] = [];
  for (const write of writes) {
    const last = runs.at(-1)?.at(-1);
    if (last && last.address + BigInt(last.size) === write.address) runs[runs.length - 1].push(write);
    else if (last?.address !== write.address) runs.push([write]);
  }
  return runs.flatMap((run) => {
    const size = run.reduce((sum, write) => sum + write.size, 0);
    return run.length > 2 && size > cellSize ? { address: run[0].address, size } : run;
  });
}
