// The units that keep what is written to them: magnetic tapes, disks and the paper tape (TAOCP 1.3.1).
import { InputError } from '../../../core/errors.ts';
import { plural } from '../../../core/value.ts';
import { OutOfMemory } from '../cpu/fault.ts';
import type { Model } from '../model.ts';
import { requireZero } from './character-devices.ts';
import { PRINTER, STORAGE_BLOCK, type StandardDevice } from './device.ts';

/** Blocks of word values by number. A disk has holes where nothing was written. */
export type Blocks = readonly (ArrayLike<number> | undefined)[];

/** The blocks on a unit. Snapshots share the list until it is next written. */
export class Medium {
  private list: (ArrayLike<number> | undefined)[];
  private shared = true;
  private written = false;
  private readonly keep: ((blocks: Blocks) => void) | undefined;
  /** The block that the unit stands at. */
  position = 0;

  /** `keep` saves the blocks on closing, if any was written. */
  constructor(blocks: Blocks = [], keep?: (blocks: Blocks) => void) {
    this.list = blocks.slice();
    this.keep = keep;
  }

  get blocks(): Blocks {
    return this.list;
  }

  /** On a tape, writing a block loses all that follow it. */
  put(index: number, block: readonly number[], isLast: boolean): void {
    if (this.shared) this.list = this.list.slice();
    this.shared = false;
    this.written = true;
    this.list[index] = block;
    if (isLast) this.list.length = index + 1;
  }

  save(): () => void {
    const { list, written, position } = this;
    this.shared = true;
    return () => void Object.assign(this, { list, written, position, shared: true });
  }

  close(): void {
    if (this.written) this.keep?.(this.list);
  }
}

function holding(medium: Medium, kind: 'tape' | 'disk'): Pick<StandardDevice, 'view' | 'block' | 'save' | 'close'> {
  return {
    view: () => ({ kind, position: medium.position, length: medium.blocks.length }),
    block: (number) => medium.blocks[number],
    save: () => medium.save(),
    close: () => medium.close(),
  };
}

/** What a word on a medium takes of the host's memory, with its share of the overhead. */
const BYTES_PER_WORD = 12;

function sequential(name: string, blockSize: number, medium: Medium, maxBytes: number): StandardDevice {
  return {
    name,
    blockSize,
    checkWrite() {
      if (medium.position * blockSize * BYTES_PER_WORD >= maxBytes) throw new OutOfMemory(name);
    },
    write: (block) => medium.put(medium.position++, block, true),
    ...holding(medium, 'tape'),
  };
}

export function tape(unit: number, medium: Medium, maxBytes: number): StandardDevice {
  const held = (): string =>
    medium.blocks.length === 0 ? 'the tape is empty' : `the tape holds ${plural(medium.blocks.length, 'block')}`;
  return {
    ...sequential(`tape ${unit}`, STORAGE_BLOCK, medium, maxBytes),
    read() {
      const block = medium.blocks[medium.position];
      if (!block)
        throw new InputError(
          medium.position === 0 ? held() : `${held()} and stands after the last; IOC 0(${unit}) rewinds it`,
        );
      medium.position++;
      return block;
    },
    control(m) {
      if (medium.position + m > medium.blocks.length)
        throw new InputError(`it cannot skip to block ${medium.position + m}, because ${held()}`);
      medium.position = m === 0 ? 0 : Math.max(medium.position + m, 0);
    },
  };
}

/** Tape 0 without a file. An OUT that names no unit writes here, so blocks that are never read back were meant for paper. */
export function scratchTape(maxBytes: number): StandardDevice {
  const medium = new Medium();
  const plain = tape(0, medium, maxBytes);
  let wasRead = false;
  return {
    ...plain,
    read(rX) {
      wasRead = true;
      return plain.read?.(rX) ?? 'ended';
    },
    view() {
      const { position, blocks } = medium;
      const advice = `OUT wrote ${plural(blocks.length, 'block')} on tape 0, where it writes when it names no unit; to print, name the line printer, as in OUT X(${PRINTER})`;
      return { kind: 'tape', position, length: blocks.length, ...(blocks.length > 0 && !wasRead && { advice }) };
    },
    save() {
      const [was, restore] = [wasRead, medium.save()];
      return () => {
        wasRead = was;
        restore();
      };
    },
  };
}

/** It holds characters, so signs are lost. */
export function paperTape(medium: Medium, maxBytes: number): StandardDevice {
  return {
    ...sequential('the paper tape', 14, medium, maxBytes),
    read: () =>
      medium.position < medium.blocks.length ? Array.from(medium.blocks[medium.position++] ?? [], Math.abs) : 'ended',
    control(m) {
      requireZero(m);
      medium.position = 0;
    },
  };
}

/** It has b² blocks, which start as zeros. Knuth's is addressed by rX, Peterson's by its last two bytes. */
export function disk(unit: number, medium: Medium, { name, words }: Model): StandardDevice {
  const seek = (rX: number): number => {
    if (name !== 'peterson' && (rX < 0 || rX >= words.addressSize)) {
      throw new InputError(`rX is ${rX}, but its blocks are numbered 0 to ${words.addressSize - 1}`);
    }
    medium.position = Math.abs(rX) % words.addressSize;
    return medium.position;
  };
  return {
    name: `disk ${unit}`,
    blockSize: STORAGE_BLOCK,
    read: (rX) => medium.blocks[seek(rX)] ?? new Float64Array(STORAGE_BLOCK),
    checkWrite: (rX) => void seek(rX),
    write: (block, rX) => medium.put(seek(rX), block, false),
    control(m, rX) {
      requireZero(m);
      seek(rX);
    },
    ...holding(medium, 'disk'),
  };
}
