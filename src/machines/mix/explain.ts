// The instruction cycle of section 3.1 of Peterson's book, for the next instruction: the transfers among the program
// counter P, the instruction register I, the memory's address and data registers MAR and MDR, and the rest.
// The values come from the interpreter's own operators, at work on a copy of the state.
import type { Explanation, Transfer } from '../../core/machine.ts';
import { formatValue, plural } from '../../core/value.ts';
import { INDIRECT, indexed, resolve } from './cpu/addressing.ts';
import { Fault } from './cpu/fault.ts';
import { CONDITIONS, OPERATORS } from './cpu/operators.ts';
import { copyOf, rI1, rJ, type State } from './cpu/state.ts';
import { type Decoded, decodeAt, indexRegisters, registersWritten } from './decoded.ts';
import { wordText } from './disassemble.ts';
import { COMPARISONS, REGISTER_NAMES, timeWith } from './instructions.ts';
import { MEMORY_SIZE } from './model.ts';
import { SLOT_NAMES } from './registers.ts';
import { formatFieldSpec, integerOf, isNegative, numberOf, signed, WHOLE_WORD, type Word } from './word.ts';

/** Whether a unit is busy, or nothing if there is no such unit. */
export type UnitState = (unit: number) => boolean | undefined;

const decimal = (word: Word): string => formatValue(numberOf(word));

class Walk {
  readonly phases: { name: string; transfers: Transfer[] }[] = [];
  /** Sentences about this run of the instruction. */
  readonly facts: string[] = [];
  private readonly state: State;
  private readonly isBusy: UnitState;

  constructor(state: State, isBusy: UnitState) {
    this.state = copyOf(state);
    this.isBusy = isBusy;
  }

  private phase(name: string): void {
    this.phases.push({ name, transfers: [] });
  }

  private add(text: string, value?: string | number): void {
    this.phases[this.phases.length - 1].transfers.push({ text, ...(value !== undefined && { value: String(value) }) });
  }

  private both(word: Word): string {
    return `${this.state.words.format(word)} = ${decimal(word)}`;
  }

  private read(source: string, address: number): Word {
    this.add(`MAR ← ${source}`, address);
    const word = this.state.read(address);
    this.add('MDR ← memory[MAR]', this.state.words.format(word));
    return word;
  }

  /** @throws Fault at the step where the machine would stop. */
  cycle(): void {
    const { state } = this;
    const { location, model, words } = state;
    this.phase('Fetch');
    const { code, field } = words.unpack(this.read('P', location));
    this.add('I ← MDR', wordText(state.peek(location), model));
    this.add('P ← P + 1', location + 1);

    this.phase('Decode');
    const instruction = decodeAt(state, location);
    this.add(
      `C = ${code}, F = ${field}`,
      instruction && `${instruction.operation.mnemonic}: ${instruction.operation.meaning}`,
    );
    if (!instruction) throw new Fault(model.whyUndefined(code, field));
    const { operation } = instruction;
    if (operation.binary && words.bits === 0)
      throw new Fault(`needs a binary MIX, but the byte size is ${words.byteSize}`);

    const { address: m, indirections } =
      operation.addressRole === 'none' ? { address: 0, indirections: 0 } : this.address(instruction);
    if (operation.addressRole === 'jump') this.jump(instruction, m);
    else if (operation.addressRole === 'write') this.store(instruction, m);
    else if (operation.family === 'MOVE') this.move(instruction, m);
    else if (OPERATORS[operation.family]) this.compute(instruction, m);
    else this.reachOutside(instruction, m);
    this.facts.push(`It takes ${timeWith(operation, field) + indirections}u.`);
  }

  private address({ address, index }: Decoded): { address: number; indirections: number } {
    const { state } = this;
    this.phase('Address');
    let m = integerOf(address);
    this.add('M ← I(0:2)', decimal(address));
    const onlyAdds =
      index < INDIRECT || (state.model.hasIndirection && index >> 3 < INDIRECT && (index & 7) < INDIRECT);
    if (!onlyAdds) {
      state.listener = (_, cell) => {
        this.add('MAR ← the address so far', cell);
        this.add('MDR ← memory[MAR]', state.words.format(state.peek(cell)));
      };
      const resolved = resolve(state, m, index);
      state.listener = undefined;
      this.add('M ← MDR(0:2), with the index registers', resolved.address);
      return resolved;
    }
    for (const register of indexRegisters(index)) {
      const sum = indexed(state, m, register);
      this.add(`M ← M + ${REGISTER_NAMES[register]}`, `${m} + ${decimal(state.register(register))} = ${sum}`);
      m = sum;
    }
    return { address: m, indirections: 0 };
  }

  private compute({ operation, field, word }: Decoded, m: number): void {
    const { state } = this;
    let operand = signed(m < 0 || (m === 0 && isNegative(word)), Math.abs(m));
    if (operation.addressRole === 'read') {
      const spec = operation.fieldRole === 'field' ? field : WHOLE_WORD;
      this.phase('Operand');
      operand = state.words.fieldOf(this.read('M', m), spec);
      this.add(`V ← MDR(${formatFieldSpec(spec)})`, this.both(operand));
      this.facts.push(`V is ${decimal(operand)}, from ${cellText(m, spec)}.`);
    } else if (operation.addressRole === 'number') this.facts.push(`M is ${decimal(operand)}.`);

    this.phase('Execute');
    this.add(operation.meaning);
    const wasOn = state.overflowToggle;
    OPERATORS[operation.family]?.(state, operand, operation.register, field);
    for (const name of registersWritten(operation, false)) {
      const result = state.register(SLOT_NAMES.indexOf(name));
      this.add(`${name} becomes`, name === 'CI' ? COMPARISONS[state.comparison] : this.both(result));
      this.facts.push(
        name === 'CI'
          ? `The comparison gives ${COMPARISONS[state.comparison]}.`
          : `${name} becomes ${decimal(result)}.`,
      );
    }
    if (state.overflowToggle && !wasOn) {
      this.add('OV becomes', 'on');
      this.facts.push('The overflow toggle goes on.');
    }
  }

  private store({ operation: { family, register }, field }: Decoded, m: number): void {
    const { state } = this;
    this.phase('Execute');
    state.checkCells('writes', m, 1);
    if (field === WHOLE_WORD) this.add('MAR ← M', m);
    else this.read('M', m);
    OPERATORS[family]?.(state, signed(m < 0, Math.abs(m)), register, field);
    const source = family === 'STZ' ? '+0' : REGISTER_NAMES[family === 'STJ' ? rJ : register];
    this.add(`MDR(${formatFieldSpec(field)}) ← ${source}`, state.words.format(state.peek(m)));
    this.add('memory[MAR] ← MDR', this.both(state.peek(m)));
    this.facts.push(`Cell ${m} becomes ${decimal(state.peek(m))}.`);
  }

  private move({ field: count }: Decoded, m: number): void {
    const { state } = this;
    const to = integerOf(state.register(rI1));
    this.phase('Execute');
    if (count > 0) {
      state.checkCells('reads', m, count);
      state.checkCells('writes', to, count);
      this.read('M', m);
      this.add('MAR ← rI1', to);
      this.add('memory[MAR] ← MDR');
    }
    if (count > 1) this.add(`the same for the next ${plural(count - 1, 'word')}`);
    this.add('rI1 ← rI1 + F', to + count);
    this.facts.push(`It copies ${plural(count, 'word')} from cell ${m} on to cell ${to} on.`);
  }

  private unitBusy(unit: number): boolean {
    const busy = this.isBusy(unit);
    if (busy === undefined)
      throw new Fault(`names unit ${unit}, but the units go from 0 to ${this.state.model.unitCount - 1}`);
    return busy;
  }

  private jump({ operation: { family, register, fieldRole }, field, location }: Decoded, m: number): void {
    const { state } = this;
    this.phase('Execute');
    const testsOverflow = family === 'JOV' || family === 'JNOV';
    const jumps = CONDITIONS[family]?.(state, register) ?? this.unitBusy(field) === (family === 'JBUS');
    let tested: [string, string] | undefined;
    if (fieldRole === 'unit') tested = [`unit ${field}`, this.unitBusy(field) ? 'busy' : 'ready'];
    else if (testsOverflow) tested = ['OV', state.overflowToggle ? 'on' : 'off'];
    else if (family.startsWith('Jr')) tested = [REGISTER_NAMES[register], decimal(state.register(register))];
    else if (family !== 'JMP' && family !== 'JSJ') tested = ['CI', COMPARISONS[state.comparison]];
    if (tested) this.add(`test ${tested[0]}`, `${tested[1]}, so the jump is ${jumps ? 'taken' : 'not taken'}`);
    if (jumps && (m < state.lowest || m > state.highest)) throw state.outOfRange('jumps to', m);
    if (testsOverflow) this.add('OV becomes', 'off');
    if (jumps && family !== 'JSJ') this.add('rJ ← P', location + 1);
    if (jumps) this.add('P ← M', m);
    const outcome = jumps ? `jumps to ${m}` : 'does not jump';
    this.facts.push(tested ? `Since ${tested.join(' is ')}, it ${outcome}.` : `It ${outcome}.`);
  }

  private reachOutside({ operation: { meaning, fieldRole }, field }: Decoded, m: number): void {
    this.phase('Execute');
    if (fieldRole === 'unit' && this.unitBusy(field)) this.add(`wait until unit ${field} is ready`);
    this.add(meaning);
    if (fieldRole === 'unit') this.facts.push(`The unit is ${field}, and M is ${m}.`);
  }
}

function cellText(address: number, spec: number): string {
  return spec === WHOLE_WORD ? `cell ${address}` : `the field (${formatFieldSpec(spec)}) of cell ${address}`;
}

export function explain(state: State, isBusy: UnitState): Explanation {
  if (state.location >= MEMORY_SIZE) return { summary: 'The program has run past the end of memory.', phases: [] };
  const walk = new Walk(state, isBusy);
  const text = wordText(state.peek(state.location), state.model);
  try {
    walk.cycle();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return { summary: `${text} cannot run: it ${error.message}.`, phases: walk.phases };
  }
  const meaning = decodeAt(state, state.location)?.operation.meaning;
  return { summary: [`${text} means: ${meaning}.`, ...walk.facts].join(' '), phases: walk.phases };
}
