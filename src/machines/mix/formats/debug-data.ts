// The sources, symbols and source lines of a MIX program or module, as they are stored in object files.
import { type DebugData as CommonDebugData, restoreCommonData, storeCommonData } from '../../../core/debug-data.ts';
import { asInteger, asText, storedInteger } from '../../../core/sealed-json.ts';
import { MEMORY_SIZE } from '../model.ts';
import type { MixPlacement } from '../program.ts';

export type DebugData = CommonDebugData<MixPlacement>;

export function storeDebugData(data: DebugData): object {
  return storeCommonData(data, ({ value, text }) => ({
    value: value === undefined ? undefined : storedInteger(value),
    text,
  }));
}

/** @throws Damage */
export function restoreDebugData(stored: Readonly<Record<string, unknown>>, wordSize: number): DebugData {
  return restoreCommonData(stored, 1 - MEMORY_SIZE, MEMORY_SIZE, (placement, { value, text }) => ({
    ...placement,
    ...(value !== undefined && { value: asInteger(value, "a line's word", 1 - wordSize, wordSize - 1) }),
    ...(text !== undefined && { text: asText(text, "a line's text") }),
  }));
}
