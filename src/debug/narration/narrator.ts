// Says what the next instruction will do, in the program's own symbols and with the real values. It tries the instruction
// and takes it back, so it knows nothing of any machine's semantics; core/narration.ts tells what a machine adds.
import type { AnyMachine } from '../../core/definition.ts';
import { type Instruction, runningProgram } from '../../core/machine.ts';
import type { Narration, Script } from '../../core/narration.ts';
import { placementAt } from '../../core/program.ts';
import { printable } from '../../core/source.ts';
import type { Debugger } from '../debugger.ts';
import { unlessRefused } from '../names.ts';
import { Clauses, type Compared } from './clauses.ts';
import { TrialScene } from './scene.ts';
import { Sentence } from './sentence.ts';
import { tryInstruction } from './trial.ts';

/** For a machine that gives no phrases: the meanings in its table, and what is seen to change. */
const PLAIN: Narration = { scriptOf: () => ({}) };
/** A comparison may be followed by this many branches, each for one of its outcomes. */
const MOST_BRANCHES = 3;

export class Narrator {
  private readonly debug: Debugger;
  private readonly narration: Narration;
  /** By mnemonics in upper case. */
  private readonly meanings: ReadonlyMap<string, string>;

  static async of(definition: AnyMachine, debug: Debugger): Promise<Narrator> {
    return new Narrator(definition, debug, await definition.narration?.());
  }

  constructor(definition: AnyMachine, debug: Debugger, narration: Narration = PLAIN) {
    const rows = definition.operations(debug.machine.program).filter(({ kind }) => kind === 'instruction');
    this.debug = debug;
    this.narration = narration;
    this.meanings = new Map(rows.map(({ mnemonic, meaning }) => [mnemonic.toUpperCase(), meaning]));
  }

  /** Without a subject or a full stop: "jumps to LOOP, because rI1 = 3 is positive". No move may be under way. */
  sentence(): string {
    const { machine } = this.debug;
    const instruction = unlessRefused(() => machine.decode(machine.pc)) ?? noInstruction(machine.pc);
    const scene = this.sceneOf(instruction);
    const { stop } = scene.step;
    const script = stop?.reason === 'fault' ? {} : this.scriptOf(scene);
    const phrase = script.phrase ?? this.meaningOf(instruction);
    return printable(new Sentence(scene, script, () => this.comparisonBefore(scene)).text(phrase));
  }

  private sceneOf(instruction: Instruction): TrialScene {
    return new TrialScene(this.debug.machine, this.narration, tryInstruction(this.debug, instruction));
  }

  /** The operands of an instruction that does not run may lie where there is no memory. */
  private scriptOf(scene: TrialScene): Script {
    return unlessRefused(() => this.narration.scriptOf(scene.machine, scene)) ?? {};
  }

  private meaningOf({ mnemonic = '', flow, text }: Instruction): string {
    const meaning = this.meanings.get(mnemonic.toUpperCase()) ?? `run ${text}`;
    const words = meaning.replace(/\.$/, '').replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase());
    const isPlainTransfer = flow === 'jump' || flow === 'call' || flow === 'return';
    return isPlainTransfer && !/ (if|unless) /.test(words) ? 'jump' : words;
  }

  /**
   * The sides of the comparison that a branch tests, if the program can only have come from there. The comparison is
   * tried again, and counts only if that changes nothing: neither its operands nor the flags are then other than they were.
   */
  private comparisonBefore({ instruction, names }: TrialScene): Compared | undefined {
    const { machine } = this.debug;
    let { address } = instruction;
    for (let branches = 0; branches < MOST_BRANCHES && !names.isLabelled(address); branches++) {
      const line = placementAt(runningProgram(machine), address - 1n);
      const earlier = line?.kind === 'code' ? unlessRefused(() => machine.decode(line.address)) : undefined;
      if (!earlier || earlier.address + BigInt(earlier.size) !== address) return undefined;
      address = earlier.address;
      if (earlier.flow === 'branch') continue;
      const scene = earlier.flow === 'next' ? unlessRefused(() => this.sceneOf(earlier)) : undefined;
      if (!scene || scene.step.stop || scene.step.trap) return undefined;
      const script = this.scriptOf(scene);
      const isIdle = scene.step.registers.every(
        ({ name, before }) => scene.trial.registers.get(name)?.value === before || this.isClock(name),
      );
      return isIdle ? new Clauses(scene, script).compared(script.phrase ?? this.meaningOf(earlier)) : undefined;
    }
    return undefined;
  }

  private isClock(register: string): boolean {
    return this.debug.machine.registers().some(({ name, redundant }) => redundant && name === register);
  }
}

const noInstruction = (address: bigint): Instruction => ({ address, size: 1, text: '', encoding: [], flow: 'next' });
