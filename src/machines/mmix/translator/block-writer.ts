// Gathers the code of one block, and keeps track of its registers. A register's home is in memory, where it is stored
// as soon as it is set, unless the block is about to set it again; variables only spare the loads. So at any
// instruction there is little or nothing to do before handing over to the interpreter.
import { type Expr, type Local, type Operand, type Statement, when } from '../../../wasm/code.ts';
import { f64, i32, i64 } from '../../../wasm/operators.ts';
import { OPCODES } from '../instructions.ts';
import type { Key } from './blocks.ts';
import type { Exit, Passage } from './exchange.ts';
import { fieldX, fieldY, fieldZ, type Site } from './site.ts';
import { globalPlace, type Unit } from './unit.ts';

const asInteger = (register: number): Key => 2 * register;
const asFloat = (register: number): Key => 2 * register + 1;

export class BlockWriter {
  readonly unit: Unit;
  /** The position in the block of the instruction being translated. */
  index = 0;
  /** rL is at least this. */
  least: number;
  /** The keys whose variables hold their register's value. */
  cached: Set<Key>;

  private readonly sites: readonly Site[];
  private code: Statement[] = [];
  /** Keys whose variables hold a value that memory does not yet have. */
  private unsaved = new Set<Key>();

  constructor(unit: Unit, sites: readonly Site[], cached: Iterable<Key> = []) {
    this.unit = unit;
    this.sites = sites;
    this.least = sites[0].least;
    this.cached = new Set(cached);
  }

  get site(): Site {
    return this.sites[this.index];
  }

  /** The instruction after this one, if it is in the same block. */
  get following(): Site | undefined {
    return this.sites[this.index + 1];
  }

  emit(...statements: Statement[]): void {
    this.code.push(statements);
  }

  /** The code that `write` emits, for a path that does not join this one again. */
  aside(write: () => void): Statement {
    const { code, cached, unsaved, least, index } = this;
    const side: Statement[] = [];
    Object.assign(this, { code: side, cached: new Set(cached), unsaved: new Set(unsaved) });
    write();
    Object.assign(this, { code, cached, unsaved, least, index });
    return side;
  }

  /** Evaluates an expression once, into a variable that is good until the name is used again. */
  keep<T extends 'i32' | 'i64' | 'f64'>(name: string, value: Expr<T>): Local<T> {
    const variable = this.unit.variable(value.type, name);
    this.emit(variable.set(value));
    return variable;
  }

  integer(register: number): Local<'i64'> {
    const variable = this.unit.variable('i64', register);
    if (this.cached.has(asInteger(register))) return variable;
    const known = this.cached.has(asFloat(register));
    this.emit(variable.set(known ? i64.reinterpret_f64(this.float(register)) : this.fetch(register)));
    this.cached.add(asInteger(register));
    return variable;
  }

  float(register: number): Local<'f64'> {
    const variable = this.unit.variable('f64', register);
    if (this.cached.has(asFloat(register))) return variable;
    const known = this.cached.has(asInteger(register)) || this.mayBeMarginal(register);
    this.emit(variable.set(known ? f64.reinterpret_i64(this.integer(register)) : f64.load(...this.home(register))));
    this.cached.add(asFloat(register));
    return variable;
  }

  /** The instruction's operands: each a register or, as its opcode has it, a constant. */
  get y(): Local<'i64'> | number {
    const { tetra } = this.site;
    return OPCODES[tetra >>> 24].readsY ? this.integer(fieldY(tetra)) : fieldY(tetra);
  }

  get z(): Local<'i64'> | number {
    const { tetra } = this.site;
    return OPCODES[tetra >>> 24].readsZ ? this.integer(fieldZ(tetra)) : fieldZ(tetra);
  }

  /** Sets a register that is not marginal; by default $X. */
  set(value: Operand<'i64'>, register: number = fieldX(this.site.tetra)): void {
    this.emit(this.unit.variable('i64', register).set(value));
    this.hold(asInteger(register));
  }

  setFloat(value: Operand<'f64'>): void {
    const register = fieldX(this.site.tetra);
    this.emit(this.unit.variable('f64', register).set(value));
    this.hold(asFloat(register));
  }

  load(keys: Iterable<Key>): void {
    for (const key of keys) {
      if (key % 2 === 0) this.integer(key >> 1);
      else this.float(key >> 1);
    }
  }

  /** Brings memory up to date. */
  flush(): void {
    for (const key of this.unsaved) this.emit(this.store(key));
    this.unsaved.clear();
  }

  /** After a push of `count` registers, or with no count after anything else that changes the local registers. */
  renameLocals(count: number = Number.POSITIVE_INFINITY): void {
    const { unit } = this;
    const locals = [...this.cached].filter((key) => key >> 1 < unit.assumptions.G).sort((a, b) => a - b);
    for (const key of locals) {
      this.cached.delete(key);
      const [from, to] = [key >> 1, (key >> 1) - count];
      if (to < 0) continue;
      if (key % 2 === 0) this.emit(unit.variable('i64', to).set(unit.variable('i64', from)));
      else this.emit(unit.variable('f64', to).set(unit.variable('f64', from)));
      this.cached.add(key - 2 * count);
    }
  }

  /** The instructions so far, with this one. */
  passage(taken: boolean): Passage {
    return { sites: this.sites.slice(0, this.index + 1), taken };
  }

  /** Leaves this instruction to the interpreter. All that it has done so far, the interpreter would do too. */
  bail(reason: Exit['reason'] = 'foreign'): Statement {
    const passage = { sites: this.sites.slice(0, this.index), taken: false };
    return [Array.from(this.unsaved, (key) => this.store(key)), this.unit.exit(reason, this.site.address, passage)];
  }

  bailIf(condition: Expr<'i32'> | undefined, reason?: Exit['reason']): void {
    if (condition) this.emit(when(condition, this.bail(reason)));
  }

  mayBeMarginal(register: number): boolean {
    return register >= this.least && register < this.unit.assumptions.G;
  }

  private home(register: number): [address: Operand<'i32'>, offset: number] {
    return register < this.unit.assumptions.G ? [this.unit.base, 8 * register] : [globalPlace(register), 0];
  }

  private fetch(register: number): Expr<'i64'> {
    const value = i64.load(...this.home(register));
    return this.mayBeMarginal(register) ? i64.select(i32.gt_u(this.unit.L, register), value, 0) : value;
  }

  private store(key: Key): Statement {
    const [address, offset] = this.home(key >> 1);
    if (key % 2 === 0) return i64.store(address, this.unit.variable('i64', key >> 1), offset);
    return f64.store(address, this.unit.variable('f64', key >> 1), offset);
  }

  /** Notes that the key's variable has the register's new value. */
  private hold(key: Key): void {
    this.cached.add(key);
    this.cached.delete(key ^ 1);
    this.unsaved.delete(key);
    this.unsaved.delete(key ^ 1);
    if (this.isSetAgain(key >> 1)) this.unsaved.add(key);
    else this.emit(this.store(key));
  }

  private isSetAgain(register: number): boolean {
    const LOOKAHEAD = 16;
    return this.sites.slice(this.index + 1, this.index + LOOKAHEAD).some(({ tetra }) => {
      const { x } = OPCODES[tetra >>> 24];
      return (x === 'writes' || x === 'updates') && fieldX(tetra) === register;
    });
  }
}
