// How translated functions find and call one another. Each address at which one can start has a link in a hash
// table. A link never moves, so a call has its place built in, and clearing the link is enough to retire a function.
import { br, brIf, Label, loop, ret, when } from '../../../wasm/code.ts';
import { type HostFunction, WasmModule } from '../../../wasm/module.ts';
import { i32, i64 } from '../../../wasm/operators.ts';
import { CLOCKS, LINK_BITS, LINK_BYTES, LINKS, Link, ONWARD, PC, SPENT, STOPPED, TOO_DEEP } from './layout.ts';

/**
 * A translated function takes the door to enter by, the EIP to which a `ret` may simply return, and the tally. It
 * returns the tally.
 */
export const SIGNATURE = ['i32', 'i64', 'i64'] as const;
export type Compiled = HostFunction<typeof SIGNATURE, 'i64'>;
/** No EIP equals it, since those are unsigned. */
export const NO_RETURN = -1;
/** Likewise, for a function with no caller. It may return to any address, by way of `ONWARD`. */
export const OUTERMOST = -2;

export const MOST_FUNCTIONS = 0x4000;
/** The table stays at most half full. */
export const MOST_LINKS = 1 << (LINK_BITS - 1);
const GOLDEN_RATIO = 0x9e3779b1;
const SLOT_MASK = (LINK_BYTES << LINK_BITS) - LINK_BYTES;
const HASH_SHIFT = 32 - LINK_BITS - Math.log2(LINK_BYTES);

export interface Runtime {
  /** The translated functions, by number. */
  readonly table: WebAssembly.Table;
  /** The link for an EIP in a context, or else the free one that it would get. No context is numbered 0. */
  readonly find: HostFunction<['i32', 'i32'], 'i32'>;
  /** Goes on at a link, which takes the place of the door, or stops there. */
  readonly follow: Compiled;
  /** Runs from a link, given the lower half of the tally, and returns that half. */
  readonly run: HostFunction<['i32', 'i32'], 'i32'>;
}

/** Returns nothing where WebAssembly cannot be compiled. */
export function createRuntime(memory: WebAssembly.Memory): Runtime | undefined {
  const module = new WasmModule();
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: 1 });
  module.importTable(table);

  const find = module.function(['i32', 'i32'], 'i32');
  const [eip, context] = find.parameters;
  const [slot, again] = [find.local('i32'), new Label()];
  const owner = i32.load(slot, LINKS + Link.context);
  find.body = [
    slot.set(i32.shr_u(i32.mul(i32.add(eip, context), GOLDEN_RATIO), HASH_SHIFT)),
    loop(
      again,
      slot.set(i32.and(i32.add(slot, LINK_BYTES), SLOT_MASK)),
      when(i32.eq(owner, context), brIf(i32.ne(i32.load(slot, LINKS + Link.eip), eip), again), when(owner, br(again))),
    ),
    ret(i32.add(slot, LINKS)),
  ];

  const follow = module.function(SIGNATURE, 'i64');
  const [link, back, tally] = follow.parameters;
  const code = follow.local('i32');
  follow.body = [
    when(i32.or(i32.eqz(code.tee(i32.load16_u(link, Link.code))), i32.and(i32.wrap_i64(tally), SPENT | TOO_DEEP)), [
      i32.store(PC, i32.load(link, Link.eip)),
      ret(i64.or(tally, STOPPED)),
    ]),
    ret(follow.callAlike(code, i32.load16_u(link, Link.door), back, tally)),
  ];

  const run = module.function(['i32', 'i32'], 'i32');
  const [start, lower] = run.parameters;
  const [total, onward] = [run.local('i64'), new Label()];
  run.body = [
    total.set(i64.extend_i32_u(lower)),
    loop(
      onward,
      total.set(follow.call(start, OUTERMOST, total)),
      start.set(i32.load(ONWARD)),
      brIf(i32.eqz(i32.and(i32.wrap_i64(total), STOPPED)), onward),
    ),
    i32.store(CLOCKS, i32.wrap_i64(i64.shr_u(total, 32))),
    ret(i32.wrap_i64(total)),
  ];

  const exported = module.instantiate(memory);
  return exported && { table, find: exported(find), follow: exported(follow), run: exported(run) };
}
