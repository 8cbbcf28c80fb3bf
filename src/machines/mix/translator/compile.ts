// Makes one WebAssembly function of a region. Each block pays for all its instructions on entry; an exit from its
// middle says what to give back, so counts and times are exact wherever the code stops.
import { stridesOf } from '../../../wasm/blocks.ts';
import { block, Label, ret, type Statement, when } from '../../../wasm/code.ts';
import { type Jumps, structure } from '../../../wasm/control-flow.ts';
import { Counters } from '../../../wasm/counters.ts';
import type { Detours } from '../../../wasm/detours.ts';
import { Exits } from '../../../wasm/exits.ts';
import { type Callee, WasmModule } from '../../../wasm/module.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { OPERATORS } from '../cpu/operators.ts';
import type { State } from '../cpu/state.ts';
import type { Decoded } from '../decoded.ts';
import type { Operation } from '../instructions.ts';
import { effectiveAddress, hasForm, ownWord } from './access.ts';
import { Floats } from './floats.ts';
import { Frame } from './frame.ts';
import { emitInstruction } from './instructions.ts';
import { emitJump } from './jumps.ts';
import { ENTRY_TABLE, GOAL, INSTRUCTIONS_LEFT, JUMP_TARGET, TIME_SPENT } from './layout.ts';
import { type Facts, joined } from './ranges.ts';
import { type Region, timeOf } from './region.ts';
import type { Bet, Reason, Site, Surroundings } from './site.ts';
import { Bytes } from './values.ts';

/** One variable holds the instructions left above this many bits, and the time spent in them. */
export const TIME_BITS = 24;
const ONE_INSTRUCTION = 2 ** TIME_BITS;

/** A way out of translated code. */
export interface Exit {
  /** `budget`: too little is left. `edge`, `jump`: the next instruction is not translated. Else the interpreter must run it. */
  readonly reason: 'budget' | 'edge' | 'jump' | Reason;
  /** The next instruction; for a `jump` it is in memory, at JUMP_TARGET. */
  readonly location: number;
  /** What was paid for and not run, and its time. */
  readonly unrun: readonly Decoded[];
  readonly time: number;
}

/** What the profile counts: the start of a block, or its jump being taken. */
export type Passage = { readonly started: readonly Decoded[] } | { readonly jumped: Decoded };

export interface Compiled {
  /** Runs from a node for at most `budget` instructions, and returns the number of an exit. A budget of -1 starts a detour. */
  readonly run: (node: number, budget: number) => number;
  readonly exits: Exits<Exit>;
  readonly counters: Counters<Passage>;
}

export interface Plan extends Pick<Surroundings, 'tables' | 'open' | 'watchesOverflow'> {
  readonly state: State;
  readonly region: Region;
  readonly detours: Detours;
  /** The nodes at which the function can start, and to which a computed jump can go. */
  readonly starts: readonly number[];
  readonly patched: ReadonlySet<number>;
  readonly profiling: boolean;
  bets(on: Bet, location: number): boolean;
}

class Compiler {
  private readonly plan: Plan;
  private readonly module = new WasmModule();
  private readonly main = this.module.function(['i32', 'i32'], 'i32');
  private readonly next = this.main.parameters[0];
  private readonly fuel = this.main.local('i64');
  private readonly exits = new Exits<Exit>(this.next);
  private readonly counters: Counters<Passage>;
  private readonly surroundings: Surroundings;
  private readonly strides: readonly number[];
  /** For each node, what all the jumps to it that are written so far know. */
  private readonly arriving = new Map<number, Facts>();
  /** For each node, how many of the blocks that lead to it are still to be written. */
  private readonly awaited: number[];
  private readonly entries: ReadonlySet<number>;
  private readonly calledOut: Operation[] = [];
  private act: Callee<readonly ['i32', 'i32'], undefined> | undefined;

  constructor(plan: Plan) {
    const { state, region, tables, open, watchesOverflow, profiling } = plan;
    const { words } = state;
    const bytes = new Bytes(words);
    const frame = new Frame(this.main, words, bytes);
    const floats = new Floats(this.module, state.model, frame);
    this.plan = plan;
    this.surroundings = { frame, words, bytes, floats, tables, open, watchesOverflow, constants: region.constants };
    this.counters = new Counters(profiling ? tables.counters : undefined);
    this.strides = stridesOf(region);
    this.entries = new Set(region.entries);
    this.awaited = region.graph.map(() => 0);
    for (const node of region.graph.flat()) this.awaited[node]++;
  }

  compile(): Compiled | undefined {
    const { plan, main, next, fuel, exits, counters } = this;
    const { frame } = this.surroundings;
    const unknownTarget = new Label();
    const body = structure({
      graph: plan.detours.graph,
      entries: plan.starts,
      next,
      otherwise: unknownTarget,
      emit: (node, jumps) => this.block(node, jumps),
    });
    main.body = [
      frame.prologue(),
      fuel.set(i64.shl(i64.extend_i32_s(main.parameters[1]), TIME_BITS)),
      block(exits.out, block(unknownTarget, body), this.exit('jump', 0)),
      frame.epilogue(),
      i32.store(INSTRUCTIONS_LEFT, i32.wrap_i64(i64.shr_s(fuel, TIME_BITS))),
      i32.store(TIME_SPENT, i32.and(i32.wrap_i64(fuel), ONE_INSTRUCTION - 1)),
      ret(next),
    ];
    const run = this.module.instantiate(plan.state.memory)?.(main);
    return run && { run, exits, counters };
  }

  private exit(reason: Exit['reason'], location: number, unrun: readonly Decoded[] = []): Statement {
    return this.exits.leave({ reason, location, unrun, time: timeOf(...unrun) });
  }

  private budgetTest(node: number, jumps: Jumps): Statement {
    const { plan, fuel } = this;
    const arrive = fuel.set(i64.shl(i64.load32_u(INSTRUCTIONS_LEFT), TIME_BITS));
    const inward = plan.detours.inward(node, i32.load(GOAL), arrive, jumps.to);
    return when(i64.lt_s(fuel, this.strides[node] * ONE_INSTRUCTION), [
      inward ? when(i64.lt_s(fuel, 0), inward) : [],
      this.exit('budget', plan.region.blocks[node][0].location),
    ]);
  }

  private block(node: number, jumps: Jumps): Statement {
    const { region } = this.plan;
    const { frame } = this.surroundings;
    const instructions = region.blocks[node];
    const isEntry = this.entries.has(node);
    const code = frame.startBlock(isEntry || this.awaited[node] > 0 ? undefined : this.arriving.get(node));
    if (isEntry) frame.emit(this.budgetTest(node, jumps));
    for (const form of region.otherForms.get(instructions[0].location) ?? []) {
      const site = this.site([form], 0);
      const isThere = hasForm(site, ownWord(site));
      frame.emit(
        when(
          isThere,
          frame.branch(() => this.write([form], node, jumps)),
        ),
      );
    }
    this.write(instructions, node, jumps);
    for (const successor of region.graph[node]) this.awaited[successor]--;
    return code;
  }

  private write(instructions: readonly Decoded[], node: number, jumps: Jumps): void {
    const { plan, fuel, counters } = this;
    const { frame, tables } = this.surroundings;
    frame.emit(
      fuel.set(i64.sub(fuel, instructions.length * ONE_INSTRUCTION - timeOf(...instructions))),
      counters.count({ started: instructions }),
    );
    for (const [position, instruction] of instructions.entries()) {
      const site = this.site(instructions, position);
      if (instruction.operation.addressRole === 'jump') {
        emitJump(site, {
          returns: plan.region.returns.get(instruction.location) ?? [],
          count: () => counters.count({ jumped: instruction }),
          to: (location) => this.goTo(location, node, jumps),
          toComputed: (location) => [
            i32.store(JUMP_TARGET, location),
            this.next.set(ENTRY_TABLE.lookUp(tables.entries, location)),
            jumps.dispatch(),
          ],
        });
        return;
      }
      emitInstruction(site, effectiveAddress(site));
    }
    frame.emit(this.goTo(instructions[0].location + instructions.length, node, jumps));
  }

  private goTo(location: number, from: number, jumps: Jumps): Statement {
    const { graph, blocks } = this.plan.region;
    const { facts } = this.surroundings.frame;
    const target = graph[from].find((node) => blocks[node][0].location === location);
    if (target === undefined) return this.exit('edge', location);
    const known = this.arriving.get(target);
    this.arriving.set(target, known ? joined(known, facts) : facts);
    return jumps.to(target);
  }

  /** Starts an instruction of a block. */
  private site(instructions: readonly Decoded[], position: number): Site {
    const { plan, surroundings } = this;
    const instruction = instructions[position];
    const { location } = instruction;
    surroundings.frame.startInstruction();
    return {
      ...surroundings,
      instruction,
      following: instructions[position + 1],
      patched: plan.patched.has(location),
      bets: (on) => plan.bets(on, location),
      leave: (reason) => this.exit(reason, location, instructions.slice(position)),
      callOut: (m) => [
        surroundings.frame.saveAccumulators(),
        this.operator().call(this.calledOut.push(instruction.operation) - 1, m),
        surroundings.frame.loadAccumulators(),
      ],
    };
  }

  /** V8 compiles a wrapper for each imported function, so this one is imported only when needed. */
  private operator(): Callee<readonly ['i32', 'i32'], undefined> {
    const { calledOut } = this;
    const { state } = this.plan;
    this.act ??= this.module.import(['i32', 'i32'], undefined, (number, m) => {
      const { family, addressRole, register, field } = calledOut[number];
      OPERATORS[family]?.(state, addressRole === 'read' ? state.read(m) : m, register, field);
      return undefined;
    });
    return this.act;
  }
}

/** Returns nothing where WebAssembly may not be compiled. */
export function compile(plan: Plan): Compiled | undefined {
  return new Compiler(plan).compile();
}
