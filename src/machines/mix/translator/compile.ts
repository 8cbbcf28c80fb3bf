// Makes one WebAssembly function of a region. Each block pays for all its instructions on entry; an exit from its
// middle says what to give back, so counts and times are exact wherever the code stops.
import { block, Label, ret, type Statement, when } from '../../../wasm/code.ts';
import { type Jumps, structure } from '../../../wasm/control-flow.ts';
import { Counters } from '../../../wasm/counters.ts';
import { Exits } from '../../../wasm/exits.ts';
import { WasmModule } from '../../../wasm/module.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { OPERATORS } from '../cpu/operators.ts';
import { byteOffset, OVERFLOW, rJ, type State } from '../cpu/state.ts';
import type { Decoded } from '../decoded.ts';
import type { Operation } from '../instructions.ts';
import { MEMORY_SIZE } from '../model.ts';
import { ADDRESS_FIELD } from '../word.ts';
import { effectiveAddress, fitted, leaveIf, type Site } from './access.ts';
import { Floats } from './floats.ts';
import { Frame, registerOffset } from './frame.ts';
import { emitInstruction, jumpCondition } from './instructions.ts';
import { ENTRY_TABLE, INSTRUCTIONS_LEFT, JUMP_TARGET, type Tables, TIME_SPENT } from './layout.ts';
import { type Region, timeOf } from './region.ts';
import { Bytes } from './values.ts';

/** One variable holds the instructions left above this many bits, and the time spent in them. */
export const TIME_BITS = 24;

/** A way out of translated code. */
export interface Exit {
  /** `budget`: a block did not fit. `instruction`: the interpreter must run one. `edge`, `jump`: the next is not translated. */
  readonly kind: 'budget' | 'instruction' | 'edge' | 'jump';
  /** The next instruction; for a `jump` it is in memory, at JUMP_TARGET. */
  readonly location: number;
  /** What was paid for and not run. */
  readonly count: number;
  readonly time: number;
}

/** What the profile counts: the start of a block, or its jump being taken. */
export type Passage = { readonly started: readonly Decoded[] } | { readonly jumped: Decoded };

export interface Compiled {
  /** Runs from a block for at most `budget` instructions, and returns the number of an exit. */
  readonly run: (block: number, budget: number) => number;
  readonly exits: Exits<Exit>;
  readonly counters: Counters<Passage>;
}

export interface Plan {
  readonly state: State;
  readonly region: Region;
  readonly tables: Tables;
  readonly patched: ReadonlySet<number>;
  readonly isHopeful: (location: number) => boolean;
  readonly guarded: Site['guarded'];
  readonly watchesOverflow: boolean;
  readonly profiling: boolean;
}

/** Returns nothing where WebAssembly may not be compiled. */
export function compile(plan: Plan): Compiled | undefined {
  const { state, region, tables, patched, isHopeful, guarded, watchesOverflow, profiling } = plan;
  const { words } = state;
  const module = new WasmModule();
  const calledOut: Operation[] = [];
  const act = module.import(['i32', 'i32'], undefined, (number, m) => {
    const { family, addressRole, register, field } = calledOut[number];
    OPERATORS[family]?.(state, addressRole === 'read' ? state.read(m) : m, register, field);
    return undefined;
  });
  const fn = module.function(['i32', 'i32'], 'i32');
  const [next, budget] = fn.parameters;
  const [fuel, exitNumber] = [fn.local('i64'), fn.local('i32')];
  const frame = new Frame(fn, words);
  const bytes = new Bytes(words);
  const floats = new Floats(module, words);
  const unknownTarget = new Label();
  const exits = new Exits<Exit>(exitNumber);
  const exit = (kind: Exit['kind'], location: number, count = 0, time = 0): Statement =>
    exits.leave({ kind, location, count, time });
  const counters = new Counters<Passage>(profiling ? tables.counters : undefined);

  const emitJump = (site: Site, goTo: (location: number) => Statement, jumps: Jumps): void => {
    const { location, operation, word } = site.instruction;
    const taken = [
      operation.family === 'JSJ' ? [] : i64.store(registerOffset(rJ), location + 1),
      counters.count({ jumped: site.instruction }),
    ];
    // Comparing the whole word with what a caller's STJ would leave there does all the decoding at once.
    for (const point of site.patched ? (region.returns.get(location) ?? []) : []) {
      frame.emit(
        when(i64.eq(frame.load(byteOffset(location)), words.withField(word, ADDRESS_FIELD, point)), [
          taken,
          goTo(point),
        ]),
      );
    }
    const { value, constant } = fitted(site, effectiveAddress(site));
    const condition = jumpCondition(site);
    const known = constant !== undefined && constant >= 0 && constant < MEMORY_SIZE;
    if (!known) leaveIf(site, i32.and(condition ?? 1, i32.ge_u(value, MEMORY_SIZE)));
    if (operation.family === 'JOV' || operation.family === 'JNOV') frame.emit(i32.store(byteOffset(OVERFLOW), 0));
    const onward = known
      ? goTo(constant)
      : [i32.store(JUMP_TARGET, value), next.set(ENTRY_TABLE.lookUp(tables.entries, value)), jumps.dispatch()];
    frame.emit(condition ? [when(condition, [taken, onward]), goTo(location + 1)] : [taken, onward]);
  };

  const emit = (number: number, jumps: Jumps): Statement => {
    const instructions = region.blocks[number];
    const start = instructions[0].location;
    const goTo = (location: number): Statement => {
      const target = region.graph[number].find((node) => region.blocks[node][0].location === location);
      return target === undefined ? exit('edge', location) : jumps.to(target);
    };
    let count = instructions.length;
    let time = instructions.reduce((sum, instruction) => sum + timeOf(instruction), 0);
    const code = frame.startBlock();
    frame.emit(
      when(i64.lt_s(fuel.tee(i64.sub(fuel, count * 2 ** TIME_BITS - time)), 0), exit('budget', start, count, time)),
    );
    frame.emit(counters.count({ started: instructions }));
    for (const instruction of instructions) {
      const { location, operation } = instruction;
      frame.startInstruction();
      const site: Site = {
        frame,
        words,
        bytes,
        floats,
        tables,
        instruction,
        guarded,
        patched: patched.has(location),
        hopeful: isHopeful(location),
        leavesOnOverflow: watchesOverflow || isHopeful(location),
        leave: exit('instruction', location, count, time),
        callOut: (m) => [
          frame.saveAccumulators(),
          act.call(calledOut.push(operation) - 1, m),
          frame.loadAccumulators(),
        ],
      };
      if (operation.addressRole === 'jump') {
        emitJump(site, goTo, jumps);
        return code;
      }
      emitInstruction(site, effectiveAddress(site));
      count--;
      time -= timeOf(instruction);
    }
    return [code, goTo(start + instructions.length)];
  };

  const body = structure({ graph: region.graph, entries: region.entries, next, otherwise: unknownTarget, emit });
  fn.body = [
    frame.prologue(),
    fuel.set(i64.shl(i64.extend_i32_u(budget), TIME_BITS)),
    block(exits.out, block(unknownTarget, body), exit('jump', 0)),
    frame.epilogue(),
    i32.store(INSTRUCTIONS_LEFT, i32.wrap_i64(i64.shr_s(fuel, TIME_BITS))),
    i32.store(TIME_SPENT, i32.and(i32.wrap_i64(fuel), 2 ** TIME_BITS - 1)),
    ret(exitNumber),
  ];
  const run = module.instantiate(state.memory)?.(fn);
  return run && { run, exits, counters };
}
