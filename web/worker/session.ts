// One run of one project: its debugger, its terminal, and what the page is told of them.

import type { OperationInfo } from '../../src/core/definition.ts';
import { entryNamed } from '../../src/core/load.ts';
import { type Machine, runningProgram } from '../../src/core/machine.ts';
import { placementAt } from '../../src/core/program.ts';
import { parseWord } from '../../src/core/radix.ts';
import { blamedAddress } from '../../src/core/report.ts';
import type { Settings } from '../../src/core/settings.ts';
import type { Value } from '../../src/core/value.ts';
import { Debugger, type Outcome } from '../../src/debug/debugger.ts';
import { unlessRefused } from '../../src/debug/names.ts';
import type { Narrator } from '../../src/debug/narration/narrator.ts';
import { type Place, readPlace } from '../../src/debug/place.ts';
import { FieldAccess, withSign } from '../../src/debug/words.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import type { MachineView, Status, Target, Watch } from '../view.ts';
import type { Build } from './build.ts';
import { framesOf, instructionAt, lineOf, nameOf, registersOf } from './describe.ts';
import { Journal } from './journal.ts';
import { MemoryWindow, type WindowState } from './memory-window.ts';
import { Points } from './points.ts';
import { changesText } from './readings.ts';
import type { NarratorMaker } from './sentences.ts';
import { Terminal } from './terminal.ts';

const HISTORY_MIB = 128;

export class Session {
  readonly debug: Debugger;
  readonly machine: Machine;
  readonly terminal: Terminal;
  private readonly typesInput: boolean;
  /** Absent if it could not be fetched. */
  readonly narrator: Narrator | undefined;
  readonly points: Points;
  readonly memory: MemoryWindow;
  readonly journal = new Journal();
  status: Status = 'ready';
  message = '';
  private readonly operations: ReadonlyMap<string, OperationInfo>;
  private readonly settings: Settings;
  /** The halting instruction, which the location counter has passed. */
  private haltedAt: bigint | undefined;
  /** As they were when the machine last stood still. */
  private before = { registers: new Map<string, Value>(), cells: new Map<bigint, Value>() };

  /** @throws InputError when the project does not assemble, or cannot be loaded. */
  constructor(build: Build, watches: readonly Watch[], window: WindowState, narratorOf?: NarratorMaker) {
    const { definition, project } = build;
    const program = build.program();
    const { settings, teletype = false } = entryNamed(MACHINES, project.machine);
    this.terminal = new Terminal(build.input, build.contents, teletype);
    if (build.start) this.terminal.inputEnded = true;
    this.typesInput = !this.terminal.inputEnded;
    const options = { ...build.machineOptions, host: this.terminal, profile: true, historyMemory: HISTORY_MIB };
    this.debug = new Debugger(build.preset, program, options);
    this.machine = this.debug.machine;
    this.terminal.onOutput = (position) => this.journal.noteOutput(this.debug.time, position);
    this.narrator = narratorOf?.(this.debug);
    this.points = new Points(this.debug, watches);
    this.memory = new MemoryWindow(this.machine, window);
    this.operations = new Map(definition.operations(program).map((row) => [row.mnemonic.toUpperCase(), row]));
    this.settings = Object.fromEntries(Object.entries(program).filter(([key]) => settings.some((s) => s.key === key)));
  }

  placeOf(target: Target): Place {
    const size = this.machine.cellSize;
    if ('register' in target) return { kind: 'register', name: target.register };
    return { kind: 'memory', address: target.address - (target.address % BigInt(size)), size };
  }

  /** Notes the present values, to show what the next move changes. */
  depart(): void {
    const { machine } = this;
    const registers = new Map(machine.registers().map(({ name }) => [name, machine.readRegister(name)]));
    this.before = { registers, cells: this.memory.sample() };
    this.haltedAt = undefined;
  }

  arrive({ reason, hits, stop, effect, changes }: Outcome): void {
    const cells = changes.flatMap(({ address, before }) => (address === undefined ? [] : { address, before }));
    for (const { address, before } of cells) {
      const value = parseWord(this.machine, before);
      if (value !== undefined && !this.before.cells.has(address)) this.before.cells.set(address, value);
    }
    // A long run also changes the jumps by which subroutines return, and its data matters more.
    const data = cells.find(({ address }) => placementAt(runningProgram(this.machine), address)?.kind !== 'code');
    // What comes after a halt is often data, and no instruction.
    const operands = stop?.reason === 'halt' ? [] : (this.machine.fields?.() ?? []);
    this.memory.follow((data ?? cells[0] ?? operands.find(({ address }) => address !== undefined))?.address);
    this.haltedAt = stop?.reason === 'halt' ? blamedAddress(this.machine, stop) : undefined;
    if (stop) {
      this.status = stop.reason === 'halt' ? 'halted' : 'fault';
      this.message = stop.message === 'halted' ? (stop.status ? `with status ${stop.status}` : '') : stop.message;
      return;
    }
    const causes = [...new Set(hits.map((hit) => this.points.describe(hit)))].join(', ');
    if (causes) this.journal.noteStop(this.debug.time, causes);
    const changed = changesText(
      this.machine,
      changes.filter(({ name }) => effect?.changes.some((own) => own.name === name)),
    );
    this.status = 'paused';
    this.message = reason === 'start' ? 'at the start' : [causes, effect?.trap ?? changed].filter(Boolean).join(' · ');
  }

  /** `text` is an expression, the name of a state, or a sign and bytes. @throws InputError when it does not fit. */
  set(target: Target, text: string): void {
    const { debug, machine } = this;
    const place = this.placeOf(target);
    const labels =
      machine.registers().find(({ name }) => 'register' in target && name === target.register)?.labels ?? [];
    const state = labels.findIndex((label) => label.toUpperCase() === text.trim().toUpperCase());
    this.depart();
    if (place.kind === 'memory') this.before.cells.set(place.address, readPlace(machine, place));
    debug.set(place, state >= 0 ? state : (this.wordOfBytes(text) ?? text));
    this.branch('set', `${'register' in target ? target.register : `[${target.address}]`}=${text}`);
    this.arrive(debug.goTo(debug.time).finish());
    this.message = `${nameOf(machine, target)} is changed${this.status === 'paused' ? ', and the run goes on from here' : ''}`;
  }

  /** Undoes a halt. @throws InputError on a machine that cannot go on. */
  resume(): void {
    this.debug.resume();
    this.branch('resume', '');
  }

  /** Input comes after all that the run has had, even while an earlier moment is on show. */
  give(kind: 'typed' | 'key' | 'end', text: string): void {
    if (kind === 'end') this.terminal.inputEnded = true;
    else this.terminal.type(text, kind === 'key' ? false : undefined);
    this.journal.noteDeed({ kind, time: this.debug.furthest, text });
  }

  /** The sentence takes a snapshot, which is slow when much memory is in use, so it can be left out. */
  view(withSentence = true): MachineView {
    const { debug, machine, terminal, status, message, before } = this;
    const address = this.haltedAt ?? machine.pc;
    const placement = placementAt(runningProgram(machine), address);
    const marks = this.haltedAt === undefined ? (machine.fields?.() ?? []) : [];
    const atEnd = debug.time === debug.furthest;
    return {
      status,
      message,
      place: lineOf(placement),
      calls: placement?.calls?.map(({ file, line }) => ({ file, line })) ?? [],
      next: instructionAt(machine, address, this.operations),
      // The debugger refuses while a move is under way.
      sentence:
        withSentence && this.haltedAt === undefined ? unlessRefused(() => this.narrator?.sentence()) : undefined,
      explanation: machine.explain?.(),
      resumeButton: machine.resumeButton,
      instructions: debug.time,
      furthest: debug.furthest,
      marks: this.journal.marks,
      cost: machine.cost,
      registers: registersOf(machine, before.registers, marks),
      ...framesOf(machine),
      devices: machine.devices?.() ?? [],
      memory: this.memory.view(before.cells, marks),
      transcript: terminal.transcript({
        output: debug.outputPosition,
        input: atEnd ? Number.POSITIVE_INFINITY : debug.inputPosition,
      }),
      // The screen is also where keys are typed, unless the input was given beforehand.
      screen: machine.screen?.(machine.wantsKeys && this.typesInput),
      inputEnded: terminal.inputEnded,
      points: this.points.view(),
      context: machine.context?.(),
      hasStackWords: !!(machine.memoryStack ?? machine.stackWords ?? machine.registerStack ?? machine.saveAreas),
      translates: machine.explainAddress !== undefined,
      tables: machine.systemTables ?? [],
      settings: this.settings,
      written: [...terminal.files.written],
    };
  }

  /** Stops marking what has changed, as during a quick run, when nearly all does. */
  forgetChanges(): void {
    this.before = { registers: new Map(), cells: new Map() };
  }

  /** After the user has changed the present, which drops the future. */
  private branch(kind: 'set' | 'resume', text: string): void {
    const { time, outputPosition } = this.debug;
    this.terminal.truncate(outputPosition);
    this.journal.forgetAfter(time, outputPosition);
    this.journal.noteDeed({ kind, time, text });
  }

  /** A word written as the books draw it, such as `- 1 16 3 5 4`. */
  private wordOfBytes(text: string): Value | undefined {
    const { machine } = this;
    const [sign, ...bytes] = text.trim().split(/\s+/);
    const isWord = /^[+-]$/.test(sign) && bytes.every((byte) => /^\d+$/.test(byte));
    if (!isWord || bytes.length + 1 !== machine.partsOf?.(0).length) return undefined;
    return bytes.reduce(
      (word, byte, i) => new FieldAccess(machine, { left: i + 1, right: i + 1 }).write(word, BigInt(byte)),
      withSign(sign === '-', 0n),
    );
  }
}
