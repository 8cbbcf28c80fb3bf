// A relocatable module (a "segment" in chapter 7 of Peterson's book): words at addresses counted from its own start,
// and a note of every field in them that the linker must complete.
import type { Span } from '../../../core/diagnostic.ts';
import type { DebugData } from '../formats/debug-data.ts';
import type { ModelName } from '../instructions.ts';

/** A name that other modules see fills two words. */
export const NAME_LENGTH = 10;

/** A field of a word, to which the linker adds an address. */
export interface Reference {
  /** The word, counted from the start of the module. */
  readonly address: number;
  /** The field specification: (0:2) in an instruction. */
  readonly field: number;
}

export interface ExternalUse extends Reference {
  readonly name: string;
  readonly place: Span;
}

export interface EntryPoint {
  readonly name: string;
  readonly address: number;
  readonly place: Span;
}

export interface ObjectModule {
  readonly name: string;
  /** Where it is named: the place for faults of the whole module. */
  readonly place: Span;
  /** Its name was made from its file's, and so need not be unique. */
  readonly anonymous?: boolean;
  /** Its source has an ORIG to a fixed address, so its addresses are final. No module file can say this. */
  readonly fixed?: boolean;
  readonly model: ModelName;
  readonly byteSize: number;
  readonly length: number;
  /** Values by address, -0 being minus zero. */
  readonly cells: ReadonlyMap<number, number>;
  /** The fields that get the module's own base address. */
  readonly relocations: readonly Reference[];
  readonly externals: readonly ExternalUse[];
  readonly entries: readonly EntryPoint[];
  readonly start?: { readonly address: number; readonly place: Span };
  /** Symbols of the kind `label` move with the module. */
  readonly debug: DebugData;
}

export function isSharedName(name: string): boolean {
  return name.length <= NAME_LENGTH && /^[A-Z\dΔΣΠ]+$/i.test(name);
}

/** A module's name made from that of its file. Long names tend to differ at the end, so both ends are kept. */
export function nameFromFile(file: string): string {
  const stem = (file.split(/[/\\]/).at(-1) ?? '').replace(/(?<=.)\.[^.]*$/, '');
  const name = stem.toUpperCase().replace(/[^A-Z\d]/g, '') || 'MAIN';
  return name.length > NAME_LENGTH ? name.slice(0, NAME_LENGTH / 2) + name.slice(-NAME_LENGTH / 2) : name;
}
