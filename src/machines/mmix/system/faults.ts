// Refusals that only system mode has. Like the others, they are thrown before the instruction changes anything.
import { Refusal } from '../cpu/refusal.ts';

/** An instruction may not fetch, load or store where it wants to. */
export class AccessFault extends Refusal {
  /** The program bits that it sets. */
  readonly bits: number;
  readonly address: bigint;

  /** `cause` says why, as a clause. */
  constructor(bits: number, address: bigint, cause: string) {
    super('privileged', cause);
    this.bits = bits;
    this.address = address;
  }
}

/** rV asks for translation in software, and the cache has none for this address. */
export class TranslationMiss extends Refusal {
  readonly address: bigint;

  constructor(address: bigint) {
    super('privileged', '');
    this.address = address;
  }
}

/** The instruction is one that this machine leaves to its kernel. */
export const EMULATION = new Refusal('privileged', '');
/** The instruction does nothing, because of where it comes from: that alone sets a program bit. */
export const TAINTED = new Refusal('privileged', '');
