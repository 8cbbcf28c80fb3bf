// Runs the program from one prompt to the next, tracing what is asked for. Where nothing but a breakpoint can
// interest the user, the machine runs at full speed; elsewhere it goes an instruction at a time.
import type { AccessListener } from '../../machines/mmix/cpu/registers.ts';
import { rI } from '../../machines/mmix/cpu/specials.ts';
import { compareAddresses } from '../../machines/mmix/formats/image.ts';
import { TEXT_END } from '../../machines/mmix/formats/mmo.ts';
import type { Origin } from '../../machines/mmix/formats/mmo-records.ts';
import { OPCODES } from '../../machines/mmix/instructions.ts';
import type { MmixProgram } from '../../machines/mmix/program.ts';
import { hexDigits } from '../mmixal/byte-strings.ts';
import { panic } from './environment.ts';
import type { ObjectFile } from './object-file.ts';
import { type Before, noteBefore } from './operands.ts';
import { type Options, TRIP_EVENT } from './options.ts';
import { Points } from './points.ts';
import { addressOf, RESUME, type Simulator, type TetraKey } from './simulator.ts';
import { SourceView } from './source-view.ts';
import type { Terminal } from './terminal.ts';
import { countedRow, countsRow, GAP_ROW, instructionRow, refusalRow, type StackAccess, stackRows } from './trace.ts';

/** Instructions between two looks at Ctrl-C. */
const FAST_SLICE = 1 << 21;
const SLOW_SLICE = 1 << 14;
/** The opcodes below this one are arithmetic. */
const FIRST_BRANCH = 0x40;
const TRIP = 0xff;

function holdsResume({ blocks }: MmixProgram): boolean {
  return blocks.some(({ address, bytes }) => {
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    for (let at = 0; address < TEXT_END && at < bytes.length; at += 4) if (view.getUint32(at) === RESUME) return true;
    return false;
  });
}

export class Run {
  readonly points = new Points();
  readonly machine: Simulator;
  halted = false;
  private readonly options: Options;
  private readonly terminal: Terminal;
  private readonly object: ObjectFile;
  private readonly source: SourceView;
  /** Whether the run is to stop after the instruction in hand, and any that it inserts. */
  private breaking = false;
  /** Whether the last instruction was traced. */
  private traced = false;
  /** The last instruction that came from memory. */
  private fetched: TetraKey | undefined;
  private stackAccesses: StackAccess[] = [];

  constructor(machine: Simulator, options: Options, terminal: Terminal, object: ObjectFile) {
    this.machine = machine;
    this.options = options;
    this.terminal = terminal;
    this.object = object;
    this.source = new SourceView(terminal, object.created);
  }

  /** Runs to the next break, which with `single` is after one instruction. */
  async toBreak(single: boolean): Promise<void> {
    const { machine, options } = this;
    const timing = BigInt.asIntN(64, machine.global(rI)) > 0n;
    const alert = timing || options.tracedEvents !== 0 || options.traceStack || this.points.watchesMemory;
    const fast = !alert && options.traceCount === 0;
    if (fast && !single) this.setProbes();
    this.breaking = single;
    do {
      let budget = SLOW_SLICE;
      do {
        if (fast && !this.breaking && !this.traced && machine.started && !machine.inserting) {
          const { reason, limit } = machine.run(FAST_SLICE);
          if (reason === 'halt') this.halted = this.breaking = true;
          if (reason === 'halt' || limit === 'steps') break;
        }
        this.step(alert, timing);
      } while (machine.inserting || (!this.breaking && --budget > 0));
      if (!this.breaking && (await this.terminal.environment.interrupted())) {
        options.interactive = this.breaking = true;
        do this.step(alert, timing);
        while (machine.inserting);
      }
    } while (!this.breaking);
  }

  statistics(): string {
    const location = BigInt.asUintN(64, this.machine.nextFetch - (this.halted ? 4n : 0n));
    return `${countsRow(this.machine)}  (${this.halted ? 'halted' : 'now'} at location #${hexDigits(location)})\n`;
  }

  printProfile(): void {
    const { machine, options, terminal, source } = this;
    terminal.print('\nProgram profile:\n');
    source.restart();
    const counts = [...machine.fetchCounts()].filter(([, count]) => count > 0);
    let expected: bigint | undefined;
    for (const [key, count] of counts.sort(([a], [b]) => compareAddresses(BigInt(a), BigInt(b)))) {
      const address = addressOf(key);
      const origin = options.profileSource ? this.object.origins.get(key) : undefined;
      const shown = origin !== undefined && source.show(origin, options.profileGap);
      if (!shown && expected !== undefined && address !== expected) terminal.print('         0.        ...\n');
      terminal.print(`${countedRow(count, address, Number(machine.readCell(address, 4)))}\n`);
      expected = address + 4n;
    }
  }

  /** An instruction that RESUME inserts is taken singly when counts may be shown, since it must not add to them. */
  private setProbes(): void {
    const counting = this.options.profile || this.options.interactive;
    const mnemonics = counting && holdsResume(this.machine.program) ? ['RESUME'] : [];
    this.machine.setProbes({ addresses: this.points.addresses(['t', 'x']), mnemonics });
  }

  /** Whether the next instruction is traced, whatever it does. One that RESUME inserts is traced if RESUME was. */
  private tracesNext(): boolean {
    const { machine, points } = this;
    if (!machine.started) return this.breaking;
    if (machine.inserting) return this.traced;
    const key = machine.nextKey;
    this.fetched = key;
    this.breaking ||= points.of.x.has(key);
    if (this.breaking || points.of.t.has(key)) return true;
    return this.options.traceCount > 0 && (machine.fetchCounts().get(key) ?? 0) < this.options.traceCount;
  }

  /** Whether the next instruction may turn out to be of interest, by an exception or by its use of memory. */
  private mayBeTraced(): boolean {
    const { machine, options } = this;
    const tetra = machine.interpreter.peek();
    const { code, mems, shape } = OPCODES[tetra >>> 24];
    if (!machine.started || machine.inserting || shape === 'free') return true;
    if (options.tracedEvents !== 0 && (code < FIRST_BRANCH || mems > 0)) return true;
    if (this.points.watchesMemory && mems > 0) return true;
    const movesStack = ['pushj', 'pushgo', 'pop', 'save', 'unsave'].includes(shape);
    return movesStack || machine.state.registers.isMarginal((tetra >> 16) & 0xff);
  }

  private readonly listener: AccessListener = (kind, address, size, by) => {
    if (by === 'machine' && this.options.traceStack) this.stackAccesses.push({ kind, address });
    this.breaking ||= this.points.covers(kind === 'read' ? 'r' : 'w', { address, size });
  };

  /** `alert`: an instruction may be traced for what it does. `timing`: rI is counting down to a break. */
  private step(alert: boolean, timing: boolean): void {
    const { machine, options } = this;
    const { state, interpreter } = machine;
    let traced = this.tracesNext();
    const { pcHi, pcLo, ropcode, oops } = state;
    const interval = timing ? machine.global(rI) : 0n;
    const noted = traced || timing || (alert && this.mayBeTraced()) ? noteBefore(machine) : undefined;
    const tetra = interpreter.peek() >>> 0;

    state.registers.listener = alert && noted ? this.listener : undefined;
    const outcome = machine.started ? machine.execute() : machine.start();
    state.registers.listener = undefined;
    if (typeof outcome === 'object' && outcome.kind === 'memory')
      throw panic(`Can't allocate any more memory (${outcome.cause})`);

    const refused = typeof outcome === 'object' ? outcome.kind : undefined;
    const events = interpreter.raised | (tetra >>> 24 === TRIP ? TRIP_EVENT : 0);
    this.breaking ||= refused !== undefined || (interval > 0n && interval <= state.oops - oops);
    traced ||= this.breaking || this.stackAccesses.length > 0 || (events & options.tracedEvents) !== 0;
    if (outcome === 'ended' || (refused && !options.interactive && !options.interactiveAfterBreak)) {
      this.halted = this.breaking = true;
    }
    if (refused) {
      const address = (BigInt(pcHi >>> 0) << 32n) | BigInt(pcLo >>> 0);
      const before = noted ?? { ...noteBefore(machine), address, tetra, ropcode, opcode: OPCODES[tetra >>> 24] };
      this.report(before, refusalRow(machine, before, refused));
    } else if (traced && noted) this.report(noted, instructionRow(machine, noted));
    else if (this.traced) {
      this.terminal.print(GAP_ROW);
      this.source.interrupt();
    }
    this.traced = traced;
  }

  private report(before: Before, row: string): void {
    const { machine, options, stackAccesses } = this;
    const origin: Origin | undefined = this.fetched === undefined ? undefined : this.object.origins.get(this.fetched);
    // MMIXware shows the source line of traffic on the stack even without -l.
    if (origin && (options.traceSource || stackAccesses.length > 0)) this.source.show(origin, options.traceGap);
    const counts = this.breaking ? this.statistics() : options.statistics ? countsRow(machine) : '';
    this.terminal.print(stackRows(machine, before, stackAccesses) + row + counts);
    this.stackAccesses = [];
  }
}
