// Fetches the narrator and a machine's phrases, which are not part of the first load.
import type { AnyMachine } from '../../src/core/definition.ts';
import type { Debugger } from '../../src/debug/debugger.ts';
import type { Narrator } from '../../src/debug/narration/narrator.ts';

export type NarratorMaker = (debug: Debugger) => Narrator;

/** Nothing if they cannot be fetched. The page then gives the meanings in the instruction table. */
export async function narratorFor(definition: AnyMachine): Promise<NarratorMaker | undefined> {
  try {
    const [{ Narrator }, narration] = await Promise.all([
      import('../../src/debug/narration/narrator.ts'),
      definition.narration?.(),
    ]);
    return (debug) => new Narrator(definition, debug, narration);
  } catch {
    return undefined;
  }
}
