// A table, as cells or as bars: where it lies, and the stretch of it that is shown.
import { InputError } from '../core/errors.ts';
import { type ProgramSymbol, placementAt, sourceText } from '../core/program.ts';
import { plural } from '../core/value.ts';
import { addressFrom } from '../debug/expression/cells.ts';
import { parseExpression, splitRange } from '../debug/expression.ts';
import { unlessRefused } from '../debug/names.ts';
import { addressesBytes } from '../debug/words.ts';
import { describeTable } from './descriptions.ts';
import { type Field, type Format, parseField, parseFormat, parseSize, readField, readingOf } from './fields.ts';
import type { TablePicture } from './picture.ts';
import { Clauses, type Remark } from './remarks.ts';
import type { Survey } from './survey.ts';
import { type Extent, pointersInto } from './table-pointers.ts';
import type { Trail } from './trail.ts';
import { parseVariable, signedNow, type Variable } from './variables.ts';

/** On a line that gives a string. MACRO-11 lets any character enclose one. */
const STRING = /["']|\.asci[iz]\b/i;

const CLAUSES = { length: 'N', pointers: 'i=rI1', size: 'byte', step: '2', field: '4:5', from: '1', as: 'characters' };

/** Of a table that is longer than this by more than a third, only so many items are shown. */
const WINDOWS = { table: 48, bars: 256 };
/** The bars of a table up to this long are measured against all of it, and not only against the window. */
const MOST_MEASURED = 4096;
const LONGEST = 2n ** 40n;

/** The least round number that is no less, so that the scale stays as it is while a sort holds the largest key aside. */
function roundedUp(value: number): number {
  if (value <= 0) return 0;
  const unit = 10 ** Math.floor(Math.log10(value));
  return unit * ([1, 1.5, 2, 3, 4, 5, 6, 7, 8].find((factor) => factor * unit >= value) ?? 10);
}

/** The window moves by half its width, so that it stands still while the action is near its middle. */
function windowStart(length: number, width: number, focus: number): number {
  const half = width / 2;
  return Math.max(Math.min(Math.round(focus / half - 1) * half, length - width), 0);
}

export class Table {
  private readonly survey: Survey;
  private readonly kind: TablePicture['kind'];
  private readonly title: string;
  private readonly first: () => bigint;
  /** The address that its first word stands for, from which indices count: X in `X+1`. */
  private readonly origin: () => bigint;
  private readonly symbol: ProgramSymbol | undefined;
  private readonly field: Field;
  private readonly step: bigint;
  private readonly length: () => bigint | undefined;
  private readonly firstIndex: bigint | undefined;
  private readonly format: Format | undefined;
  private readonly pointers: readonly Variable[] | undefined;

  /** @throws InputError saying what is wrong with the remark. */
  constructor(survey: Survey, remark: Pick<Remark, 'kind' | 'text'>) {
    const { machine, program } = survey;
    const clauses = new Clauses(remark, 'X+1..X+N', CLAUSES);
    const [firstText, lastText] = splitRange(clauses.subject) ?? [clauses.subject];
    const count = (word: string): bigint | undefined => {
      const text = clauses.text(word);
      return text === undefined ? text : BigInt(parseExpression(machine, text, { role: 'count' }).value());
    };
    const leading = /^([\p{L}_:.$?@][\p{L}\p{N}_:.$?@]*)\s*(?:[+-]|$)/u.exec(firstText)?.[1];
    this.survey = survey;
    this.kind = remark.kind === 'bars' ? 'bars' : 'table';
    this.title = clauses.subject;
    this.first = this.addressOf(firstText);
    this.origin = leading ? this.addressOf(leading) : this.first;
    this.symbol = leading ? unlessRefused(() => parseExpression(machine, leading).symbol) : undefined;

    const declared = placementAt(program, unlessRefused(this.first) ?? -1n);
    const sizeText = clauses.text('size');
    const size = sizeText ? parseSize(machine, sizeText) : this.declaredSize(declared?.itemSize);
    const fieldText = clauses.text('field');
    this.field = fieldText ? parseField(survey, fieldText, size) : { name: '', offset: 0n, size };
    this.step = count('step') ?? BigInt(size);
    if (this.step < 1) throw new InputError(`the step must be at least 1, not ${this.step}`);
    this.firstIndex = count('from');
    const isText =
      addressesBytes(machine) &&
      size === 1 &&
      declared &&
      STRING.test(sourceText(program, declared)?.split(/\s[;%]/)[0] ?? '');
    this.format = parseFormat(clauses.text('as')) ?? (isText ? 'characters' : undefined);
    this.pointers = clauses.items('pointers')?.map((item) => parseVariable(survey, item));
    this.length = this.lengthOf(lastText, clauses.text('length'));
  }

  /** @throws InputError if it has no place or no length now. */
  draw(trail: Trail): TablePicture {
    const { survey, kind, title, field, step, format } = this;
    const { machine } = survey;
    const [first, origin, count] = [this.first(), this.origin(), this.length()];
    if (count === undefined) throw new InputError('its length has no value at this moment');
    if (count < 0 || count > LONGEST) throw new InputError(`its length is ${count} at this moment`);
    const length = Number(count);
    const firstIndex = Number(this.firstIndex ?? ((first - origin) % step === 0n ? (first - origin) / step : 0n));
    const extent: Extent = { first, origin, step, length, firstIndex, symbol: this.symbol };
    const pointers = pointersInto(survey, extent, this.pointers);

    const shown = 3 * length > 4 * WINDOWS[kind] ? WINDOWS[kind] : length;
    const latest = trail.latestIn({ address: first, size: length * Number(step) });
    const inside = pointers.find(({ at }) => at !== undefined && at >= 0 && at < length);
    const focus = latest === undefined ? (inside?.at ?? 0) : Number((latest - first) / step);
    const start = shown < length ? windowStart(length, shown, focus) : 0;
    const addressAt = (i: number): bigint => first + BigInt(i) * step;
    const read = (i: number): ReturnType<typeof readingOf> | undefined => {
      const value = readField(machine, field, addressAt(i));
      return value === undefined ? value : readingOf(machine, field, value, format);
    };
    if (length > 0 && !read(0)) throw new InputError('it begins where there is no memory at this moment');
    const spots = Array.from({ length: shown }, (_, i) => ({ ...field, address: addressAt(start + i) + field.offset }));
    const marks = trail.marksOn(spots);
    const items = spots.map(({ address }, i) => ({ address, text: '?', value: 0, ...read(start + i), ...marks[i] }));
    const isMeasured = kind === 'bars' && length > shown && length <= MOST_MEASURED;
    const values = isMeasured ? Array.from({ length }, (_, i) => read(i)?.value ?? 0) : items.map(({ value }) => value);

    const isShown = ({ at }: { at?: number }): boolean => at !== undefined && at >= start - 1 && at <= start + shown;
    const window = `${firstIndex + start} to ${firstIndex + start + shown - 1} of ${plural(length, 'item')}`;
    const picture = {
      kind,
      title,
      items,
      firstIndex: firstIndex + start,
      range: [0 - roundedUp(-Math.min(...values)), roundedUp(Math.max(...values))],
      pointers: pointers.filter(isShown).map(({ name, at = 0 }) => ({ name, at: at - start })),
      notes: [
        ...(length === 0 ? ['no items'] : shown < length ? [window] : []),
        ...pointers.filter((pointer) => !isShown(pointer)).map(({ name, text }) => `${name} ${text}`),
      ],
    } as const;
    return { ...picture, description: describeTable(picture) };
  }

  /** A label stands for its address here. A register or a cell holds one, as the program's pointers do. */
  private addressOf(text: string): () => bigint {
    const { machine } = this.survey;
    const variable = parseVariable(this.survey, text);
    const expression =
      typeof variable.home === 'string' ? undefined : unlessRefused(() => parseExpression(machine, text));
    const isConstant = expression?.uses.varying === 0;
    const isPointer = !expression || (!isConstant && expression.uses.addresses.length === 0);
    return () => {
      const value = isConstant ? expression.value() : variable.value();
      if (value === undefined) throw new InputError(`${text} has no value at this moment`);
      return addressFrom(machine, BigInt(value) + ((isPointer && machine.pointerBase?.()) || 0n));
    };
  }

  /** As the source declares the items, or else as the instructions that name the table use them. */
  private declaredSize(itemSize: number | undefined): number {
    const { machine, uses } = this.survey;
    if (!addressesBytes(machine)) return 1;
    const used = uses.find(({ symbols, size }) => size && this.symbol && symbols.includes(this.symbol))?.size;
    // Space is often reserved by the byte, whatever it is to hold.
    const size = itemSize === 1 ? (used ?? 1) : (itemSize ?? used);
    return size && [1, 2, 4, 8].includes(size) ? size : machine.cellSize;
  }

  private lengthOf(lastText: string | undefined, lengthText: string | undefined): () => bigint | undefined {
    const { survey, step } = this;
    if (lastText !== undefined && lengthText !== undefined)
      throw new InputError('give either the last item or a length, but not both');
    if (lengthText !== undefined) {
      const variable = parseVariable(survey, lengthText, { role: 'count' });
      return () => signedNow(survey.machine, variable);
    }
    if (lastText !== undefined) {
      const last = this.addressOf(lastText);
      return () => (last() - this.first() + step) / step;
    }
    const size = this.declaredExtent();
    if (size === 0n)
      throw new InputError(`the source does not tell how long ${this.title} is; add a length, as in ", length 10"`);
    return () => (size + step - 1n) / step;
  }

  /** The addresses that the source fills or reserves, from the first item up to the next label. */
  private declaredExtent(): bigint {
    const { program } = this.survey;
    const first = unlessRefused(this.first) ?? -1n;
    const labels = program.symbols.flatMap(({ kind, value }) =>
      kind === 'label' && value > first ? BigInt(value) : [],
    );
    const next = labels.sort((a, b) => Number(a - b))[0] ?? first + LONGEST;
    let end = first;
    for (let here = placementAt(program, end); here && end < next; here = placementAt(program, end)) {
      if (here.kind === 'code' || here.kind === 'literal') break;
      end = here.address + BigInt(here.size);
    }
    return (end < next ? end : next) - first;
  }
}
