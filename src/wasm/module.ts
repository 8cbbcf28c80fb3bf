// A WebAssembly module of functions over one imported memory: its encoding (WebAssembly Core 2.0, section 5.5) and
// its instantiation.
import {
  type Code,
  type Expr,
  Label,
  Local,
  type Operand,
  operand,
  type Statement,
  TYPE_CODES,
  unsigned,
  type ValueType,
} from './code.ts';

type Types = readonly ValueType[];
type Operands<P extends Types> = { readonly [K in keyof P]: Operand<P[K]> };
type Called<R> = R extends ValueType ? Expr<R> : Statement;
type HostValue<T> = T extends 'i64' ? bigint : T extends ValueType ? number : undefined;

/** A WebAssembly function as JavaScript sees it. */
export type HostFunction<P extends Types, R> = (...args: { -readonly [K in keyof P]: HostValue<P[K]> }) => HostValue<R>;

/** A function that code can call: as an expression if it has a result, else as a statement. */
export class Callee<P extends Types = Types, R extends ValueType | undefined = ValueType | undefined> {
  readonly parameterTypes: P;
  readonly result: R;
  /** Imports come first among a module's functions, so this is settled last. */
  readonly index: Code[] = [];

  constructor(parameterTypes: P, result: R) {
    this.parameterTypes = parameterTypes;
    this.result = result;
  }

  call(...args: Operands<P>): Called<R> {
    return this.calling(args, [0x10, this.index]);
  }

  /** Calls the function in that slot of the module's table, which must have the same type as this one. */
  callAlike(slot: Expr<'i32'>, ...args: Operands<P>): Called<R> {
    return this.calling(args, [slot.code, 0x11, this.index, 0]);
  }

  private calling(args: Operands<P>, instruction: Code): Called<R> {
    const code: Code = [this.parameterTypes.map((type, i) => operand(type, args[i])), instruction];
    const made: Expr<ValueType> | Statement = this.result ? { type: this.result, code } : { effect: code };
    return made as Called<R>;
  }
}

export class WasmFunction<
  P extends Types = Types,
  R extends ValueType | undefined = ValueType | undefined,
> extends Callee<P, R> {
  readonly localTypes: ValueType[] = [];
  /** A function with a result ends in `ret`. */
  body: Statement = [];

  get parameters(): { readonly [K in keyof P]: Local<P[K]> } {
    return this.parameterTypes.map((type, i) => new Local(type, i)) as { readonly [K in keyof P]: Local<P[K]> };
  }

  /** A new variable, zero at the start of each call. */
  local<T extends ValueType>(type: T): Local<T> {
    return new Local(type, this.parameterTypes.length + this.localTypes.push(type) - 1);
  }
}

const isList: (code: Code) => code is readonly Code[] = Array.isArray;

/** A length that is known only after what it measures takes five bytes, whatever its value. */
const LENGTH_BYTES = 5;

function flatten(code: Code): Uint8Array<ArrayBuffer> {
  let bytes = new Uint8Array(0x1000);
  let length = 0;
  let depth = 0;
  const reserve = (count: number): void => {
    if (length + count <= bytes.length) return;
    const larger = new Uint8Array(2 * (length + count));
    larger.set(bytes);
    bytes = larger;
  };
  const put = (byte: number): void => {
    if (length === bytes.length) reserve(1);
    bytes[length++] = byte;
  };
  const visit = (item: Code): void => {
    if (typeof item === 'number') put(item);
    else if (isList(item)) {
      for (let i = 0; i < item.length; i++) {
        const part = item[i];
        if (typeof part === 'number') put(part);
        else visit(part);
      }
    } else if ('effect' in item) visit(item.effect);
    else if (item instanceof Label) {
      if (item.depth < 0) throw new Error('a branch names a label that does not enclose it');
      visit(unsigned(depth - 1 - item.depth));
    } else if ('open' in item) item.open.depth = depth++;
    else if ('close' in item) {
      item.close.depth = -1;
      depth--;
    } else if ('encoded' in item) {
      reserve(item.encoded.length);
      bytes.set(item.encoded, length);
      length += item.encoded.length;
    } else {
      reserve(LENGTH_BYTES);
      length += LENGTH_BYTES;
      const start = length;
      visit(item.sized);
      for (let i = 0; i < LENGTH_BYTES; i++)
        bytes[start - LENGTH_BYTES + i] = (((length - start) >>> (7 * i)) & 0x7f) | (i < LENGTH_BYTES - 1 ? 0x80 : 0);
    }
  };
  visit(code);
  return bytes.slice(0, length);
}

const vector = (items: readonly Code[]): Code => [unsigned(items.length), items];
const name = (ascii: string): Code => vector(Array.from(ascii, (char) => char.charCodeAt(0)));
const sized = (code: Code): Code => ({ sized: code });
const section = (id: number, items: readonly Code[]): Code => [id, sized(vector(items))];

/** Functions are imported and exported under their position in these lists. */
export class WasmModule {
  private readonly imports: { readonly callee: Callee; readonly target: WebAssembly.ImportValue }[] = [];
  private readonly functions: WasmFunction[] = [];
  private isSealed = false;
  private table: WebAssembly.Table | undefined;

  /** For `callAlike`. V8 copies a table into each module that has it, so few should. */
  importTable(table: WebAssembly.Table): void {
    this.table = table;
  }

  /** Makes a JavaScript function, or one of another module, callable. */
  import<const P extends Types, R extends ValueType | undefined>(
    parameters: P,
    result: R,
    target: HostFunction<P, R>,
  ): Callee<P, R> {
    if (this.isSealed) throw new Error('an import would renumber functions that have been encoded');
    const callee = new Callee(parameters, result);
    this.imports.push({ callee, target });
    return callee;
  }

  function<const P extends Types, R extends ValueType | undefined>(parameters: P, result: R): WasmFunction<P, R> {
    const added = new WasmFunction(parameters, result);
    this.functions.push(added);
    return added;
  }

  /** Turns a finished body into bytes at once, which take far less room than its tree. Nothing may be imported later. */
  seal(fn: WasmFunction): void {
    this.number();
    this.isSealed = true;
    fn.body = { effect: { encoded: flatten(fn.body) } };
  }

  private number(): Callee[] {
    const all = [...this.imports.map(({ callee }) => callee), ...this.functions];
    for (const [i, callee] of all.entries()) callee.index[0] = unsigned(i);
    return all;
  }

  encode(): Uint8Array<ArrayBuffer> {
    const all = this.number();
    const types = (list: Types): Code => vector(list.map((type) => TYPE_CODES[type]));
    const body = (fn: WasmFunction): Code =>
      sized([vector(fn.localTypes.map((type) => [1, TYPE_CODES[type]])), fn.body, 0x0b]);
    const memoryImport = [name('m'), name('memory'), 0x02, 0x00, 0x00];
    return flatten([
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      // Function n has type n.
      section(
        1,
        all.map(({ parameterTypes, result }) => [0x60, types(parameterTypes), types(result ? [result] : [])]),
      ),
      section(2, [
        memoryImport,
        ...(this.table ? [[name('m'), name('table'), 0x01, 0x70, 0x00, 0x00]] : []),
        ...this.imports.map(({ callee }, i) => [name('m'), name(String(i)), 0x00, callee.index]),
      ]),
      section(
        3,
        this.functions.map(({ index }) => index),
      ),
      section(
        7,
        this.functions.map(({ index }, i) => [name(String(i)), 0x00, index]),
      ),
      section(10, this.functions.map(body)),
    ]);
  }

  /**
   * Compiles the module over `memory`, and returns the way to get at its functions. Returns nothing where compiling
   * is forbidden (a page's content security policy) or too large for the thread: the interpreter then carries on.
   */
  instantiate(
    memory: WebAssembly.Memory,
  ): (<P extends Types, R extends ValueType | undefined>(fn: WasmFunction<P, R>) => HostFunction<P, R>) | undefined {
    const bytes = this.encode();
    let exports: WebAssembly.Exports;
    try {
      const m = {
        memory,
        ...(this.table && { table: this.table }),
        ...Object.fromEntries(this.imports.map(({ target }, i) => [i, target])),
      };
      exports = new WebAssembly.Instance(new WebAssembly.Module(bytes), { m }).exports;
    } catch (error) {
      if (error instanceof WebAssembly.LinkError || !WebAssembly.validate(bytes)) throw error;
      return undefined;
    }
    return <P extends Types, R extends ValueType | undefined>(fn: WasmFunction<P, R>) =>
      exports[this.functions.indexOf(fn)] as HostFunction<P, R>;
  }
}
