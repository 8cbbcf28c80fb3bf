// Runs a program as translated code wherever there is some, and has the interpreter carry it from where that code stops
// to the next entry. On the way it takes the samples by which the planner chooses what to translate.
import type { Interpreter, Interruption } from '../cpu/interpreter.ts';
import type { CodeSegment, Op } from '../cpu/ops/op.ts';
import type { Processor } from '../cpu/processor.ts';
import { Builder } from './builder.ts';
import { Catalogue } from './catalogue.ts';
import { type Context, Contexts } from './context.ts';
import { Exchange } from './exchange.ts';
import { CLOCKS, MARGIN, MISSED, PC, roomFor, SPENT, TOO_DEEP } from './layout.ts';
import { Planner, SAMPLE } from './planner.ts';
import { createRuntime, type Runtime } from './runtime.ts';
import { Shortcuts } from './shortcuts.ts';

// Prices are in interpreted instructions.
/** Of entering translated code and coming back, and of its calling the interpreter. */
const SWITCH_PRICE = 12;
const DELEGATION_PRICE = 2;
/** How far switching may run at a loss before the interpreter is left alone, and for how long. */
const OVERDRAFT = 2000;
const REST = 50_000;
/** One stop in so many is a sample. It is a prime, so as not to fall into step with a loop. */
const STOPS_PER_SAMPLE = 41;

/** Where translated code is running. */
interface Visit {
  readonly segment: CodeSegment;
  readonly context: Context;
  /** `Catalogue.changes` at its start. */
  readonly changes: number;
}

export class Translator {
  private readonly cpu: Processor;
  private readonly interpreter: Interpreter;
  private readonly runtime: Runtime;
  private readonly exchange: Exchange;
  private readonly shortcuts: Shortcuts;
  private readonly catalogue: Catalogue;
  private readonly planner: Planner;
  private readonly contexts = new Contexts();
  private visit: Visit | undefined = undefined;
  private entered: Op | undefined = undefined;
  /** Of the present visit: what the interpreter has run and counted, and what has stopped it. */
  private delegated = 0;
  private interruption: Interruption | undefined = undefined;
  /** What translated code has gained lately, less what switching has cost. */
  private balance = 0;
  private resting = 0;
  private untilSample = SAMPLE;
  private stops = 0;

  /** Returns nothing where the host has no room for WebAssembly, or forbids it. */
  static for(cpu: Processor, interpreter: Interpreter): Translator | undefined {
    const wasm = cpu.memory.moveToWasm(roomFor(!cpu.hosted, interpreter.profiling));
    const runtime = wasm && createRuntime(wasm);
    return wasm && runtime && new Translator(cpu, interpreter, wasm, runtime);
  }

  private constructor(cpu: Processor, interpreter: Interpreter, wasm: WebAssembly.Memory, runtime: Runtime) {
    this.cpu = cpu;
    this.interpreter = interpreter;
    this.runtime = runtime;
    this.exchange = new Exchange(cpu);
    this.shortcuts = cpu.memory.follower = new Shortcuts(cpu.memory, !cpu.hosted);
    this.catalogue = cpu.code.follower = new Catalogue(cpu, wasm, runtime);
    const delegate = (eip: number, count: number, next: number): number => (this.delegate(eip, count, next) ? 0 : 1);
    const workshop = { cpu, wasm, runtime, catalogue: this.catalogue, isProfiling: interpreter.profiling, delegate };
    this.planner = new Planner(workshop, new Builder(workshop));
  }

  /** An `Engine`. */
  run(count: number): Interruption | undefined {
    const { cpu, interpreter, planner } = this;
    const end = cpu.instructions + count;
    for (let left = count; left > MARGIN; left = end - cpu.instructions) {
      cpu.code.trim();
      const op = interpreter.current();
      if (planner.isEager) this.sample(op);
      const stop = op.isEntry && this.resting <= 0 ? this.enter(op, left) : this.interpret(op, left);
      if (stop) return stop;
    }
    return interpreter.burst(interpreter.current(), end - cpu.instructions);
  }

  /** Interprets as far as the next entry, or the next sample. */
  private interpret(op: Op, budget: number): Interruption | undefined {
    const { cpu, interpreter } = this;
    const before = cpu.instructions;
    const most = this.planner.isEager ? 1 : Math.min(budget, this.untilSample);
    const stop = interpreter.burst(op, most, this.resting <= 0);
    this.resting -= cpu.instructions - before;
    this.untilSample -= cpu.instructions - before;
    if (stop || this.untilSample > 0) return stop;
    // The gaps vary, so that the samples do not fall into step with a loop.
    this.untilSample = SAMPLE - 16 + (cpu.instructions % 37);
    this.sample(interpreter.current());
    return undefined;
  }

  private enter(op: Op, budget: number): Interruption | undefined {
    const { cpu, exchange, catalogue } = this;
    const context = this.contexts.of(op.segment, cpu);
    const link = exchange.hasRoomForCalls ? catalogue.open(context, op) : undefined;
    if (link === undefined) return this.interpret(op, budget);
    const end = cpu.instructions + budget;
    const start = SPENT - Math.min(budget - MARGIN, SPENT);
    this.visit = { segment: op.segment, context, changes: catalogue.changes };
    this.entered = op;
    this.delegated = 0;
    exchange.send();
    const tally = this.runtime.run(link, start);
    exchange.receive();
    const done = (tally & (2 * SPENT - 1)) - start - this.delegated;
    cpu.eip = exchange.words[PC / 4];
    cpu.instructions += done;
    cpu.clocks += exchange.words[CLOCKS / 4];
    this.account(done - SWITCH_PRICE);

    const { interruption } = this;
    this.interruption = undefined;
    if (interruption || tally & (SPENT | TOO_DEEP) || !this.visit || cpu.instructions === end) return interruption;
    return this.overcome(context, (tally & MISSED) !== 0);
  }

  /** Has the interpreter run the instruction at which translated code has given up, and learns from that. */
  private overcome(context: Context, hasMissed: boolean): Interruption | undefined {
    const { interpreter, planner, shortcuts } = this;
    const op = interpreter.current();
    const isSample = !hasMissed && (++this.stops % STOPS_PER_SAMPLE === 0 || planner.isEager);
    if (isSample) this.sample(op);
    const { openings } = shortcuts;
    const stop = interpreter.burst(op, 1);
    if (stop) return stop;
    if (hasMissed && shortcuts.openings === openings) planner.miss(context, op);
    else if (isSample) {
      const next = interpreter.current();
      planner.sampleStop(this.contexts.of(next.segment, this.cpu), op, next);
    }
    return undefined;
  }

  private sample(op: Op): void {
    this.planner.sample(this.contexts.of(op.segment, this.cpu), op, this.entered);
  }

  private account(gain: number): void {
    this.balance = Math.min(this.balance + gain, OVERDRAFT);
    if (this.balance > -OVERDRAFT || this.planner.isEager) return;
    this.balance = 0;
    this.resting = REST;
  }

  /** Runs instructions for translated code. Returns whether that can go on at `next`; if not, the visit is over. */
  private delegate(eip: number, count: number, next: number): boolean {
    const { cpu, exchange, interpreter, visit } = this;
    if (!visit) return false;
    exchange.receive();
    this.interruption = interpreter.burst(cpu.code.at(visit.segment, eip), count);
    this.balance -= DELEGATION_PRICE;
    const goesOn =
      !this.interruption &&
      cpu.eip === next &&
      this.catalogue.changes === visit.changes &&
      (!exchange.segmentsChanged || this.contexts.of(interpreter.current().segment, cpu) === visit.context);
    exchange.send();
    exchange.words[PC / 4] = cpu.eip;
    if (goesOn) this.delegated += count;
    else this.visit = undefined;
    return goesOn;
  }
}
