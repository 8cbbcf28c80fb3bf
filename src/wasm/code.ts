// WebAssembly code as typed trees: expressions, statements, locals and labels (WebAssembly Core 2.0, section 5.4).
// The operators are in operators.ts; module.ts turns the trees into bytes.

export type ValueType = 'i32' | 'i64' | 'f32' | 'f64';

/** A vector is only ever on the stack here, and never in a variable. */
export type StackType = ValueType | 'v128';

export const TYPE_CODES: Readonly<Record<ValueType, number>> = { i32: 0x7f, i64: 0x7e, f32: 0x7d, f64: 0x7c };

/** Names a block or loop. A branch to a block leaves it; a branch to a loop repeats it. */
export class Label {
  /** How many blocks enclose it. Set while its code is being encoded. */
  depth = -1;
}

/** Bytes, nested as is convenient. A `Label` stands for its relative depth, and what is `sized` follows its length. */
export type Code =
  | number
  | Label
  | { readonly open: Label }
  | { readonly close: Label }
  | { readonly sized: Code }
  | { readonly effect: Code }
  | { readonly encoded: Uint8Array }
  | readonly Code[];

/** Code that leaves one value of type `T`. Using it twice evaluates it twice. */
export interface Expr<T extends StackType> {
  readonly type: T;
  readonly code: Code;
}

/** Code that leaves no value. */
export type Statement = { readonly effect: Code } | readonly Statement[];

export function unsigned(value: number): Code {
  if (value < 0x80) return value;
  return value < 0x4000
    ? [(value & 0x7f) | 0x80, value >> 7]
    : [(value & 0x7f) | 0x80, ((value >> 7) & 0x7f) | 0x80, unsigned(value >>> 14)];
}

const digits: number[] = [];

/** An opcode with a signed number of at most 53 bits, as one flat list. */
function withSigned(opcode: number, value: number): Code {
  if (value >= -64 && value < 64) return [opcode, value & 0x7f];
  let rest = value;
  let count = 1;
  digits[0] = opcode;
  for (; rest < -64 || rest >= 64; rest = Math.floor(rest / 0x80)) digits[count++] = (rest & 0x7f) | 0x80;
  digits[count++] = rest & 0x7f;
  return digits.slice(0, count);
}

function signed64(value: bigint): Code {
  return value >= -64n && value < 64n ? Number(value & 0x7fn) : [Number(value & 0x7fn) | 0x80, signed64(value >> 7n)];
}

/** An expression, or a constant that takes the type expected of it. */
export type Operand<T extends ValueType> = Expr<T> | number | (T extends 'i64' ? bigint : never);

export function operand(type: ValueType, value: Expr<ValueType> | number | bigint): Code {
  if (typeof value === 'object') return value.code;
  if (type === 'i32') return withSigned(0x41, Number(value) | 0);
  if (type === 'i64') {
    const small = typeof value === 'number' && Number.isSafeInteger(value);
    return small ? withSigned(0x42, value) : [0x42, signed64(BigInt.asIntN(64, BigInt(value)))];
  }
  const bytes = new Uint8Array(type === 'f32' ? 4 : 8);
  new DataView(bytes.buffer)[type === 'f32' ? 'setFloat32' : 'setFloat64'](0, Number(value), true);
  return [type === 'f32' ? 0x43 : 0x44, ...bytes];
}

/** A parameter or local variable. As an expression it is its value. */
export class Local<T extends ValueType> implements Expr<T> {
  readonly type: T;
  readonly code: Code;
  private readonly index: Code;

  constructor(type: T, index: number) {
    this.type = type;
    this.index = unsigned(index);
    this.code = [0x20, this.index];
  }

  set(value: Operand<T>): Statement {
    return { effect: [operand(this.type, value), 0x21, this.index] };
  }

  /** Sets it, and is the new value. */
  tee(value: Operand<T>): Expr<T> {
    return { type: this.type, code: [operand(this.type, value), 0x22, this.index] };
  }
}

const NO_RESULT = 0x40;
const END = 0x0b;

/** `open` and `close` bracket a block without nesting the tree, for blocks that go thousands deep. */
export function open(label: Label): Statement {
  return { effect: [0x02, NO_RESULT, { open: label }] };
}

export function close(label: Label): Statement {
  return { effect: [END, { close: label }] };
}

export function block(label: Label, ...body: Statement[]): Statement {
  return [open(label), body, close(label)];
}

export function loop(label: Label, ...body: Statement[]): Statement {
  return [{ effect: [0x03, NO_RESULT, { open: label }] }, body, close(label)];
}

function conditional(condition: Expr<'i32'>, result: number, yes: Code, no?: Code): Code {
  const label = new Label();
  return [
    condition.code,
    0x04,
    result,
    { open: label },
    yes,
    no === undefined ? [] : [0x05, no],
    END,
    { close: label },
  ];
}

export function when(condition: Expr<'i32'>, yes: Statement, no?: Statement): Statement {
  return { effect: conditional(condition, NO_RESULT, yes, no) };
}

/** Evaluates only the side that the condition picks. */
export function either<T extends ValueType>(condition: Expr<'i32'>, yes: Expr<T>, no: Operand<T>): Expr<T> {
  return { type: yes.type, code: conditional(condition, TYPE_CODES[yes.type], yes.code, operand(yes.type, no)) };
}

/** Runs the statement, then is the value. */
export function after<T extends ValueType>(statement: Statement, value: Expr<T>): Expr<T> {
  return { type: value.type, code: [statement, value.code] };
}

export function br(label: Label): Statement {
  return { effect: [0x0c, label] };
}

export function brIf(condition: Expr<'i32'>, label: Label): Statement {
  return { effect: [condition.code, 0x0d, label] };
}

export function brTable(index: Expr<'i32'>, labels: readonly Label[], otherwise: Label): Statement {
  return { effect: [index.code, 0x0e, unsigned(labels.length), labels, otherwise] };
}

export function ret(value?: Expr<ValueType>): Statement {
  return { effect: [value?.code ?? [], 0x0f] };
}

export function drop(value: Expr<StackType>): Statement {
  return { effect: [value.code, 0x1a] };
}

export const unreachable: Statement = { effect: 0x00 };
