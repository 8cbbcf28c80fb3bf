// The examples, which the build gathers from examples/.
import { InputError } from '../../src/core/errors.ts';
import type { Project } from '../../src/project/project.ts';

export interface Example {
  /** Its path below examples/. */
  readonly id: string;
  /** The first sentence of its opening comment. */
  readonly summary: string;
  /** Whether a test spec comes with it. */
  readonly exercise: boolean;
  readonly project: Project;
}

/** Set by the build: each machine's file of examples, and a small one with only the first. */
declare const MIXLAB_GALLERIES: Readonly<Record<string, { all: string; first: string }>>;

/** The one to open with comes first. @throws InputError when they cannot be fetched. */
export async function examplesOf(machine: string, which: 'all' | 'first' = 'all'): Promise<readonly Example[]> {
  if (!Object.hasOwn(MIXLAB_GALLERIES, machine)) return [];
  const response = await fetch(MIXLAB_GALLERIES[machine][which]).catch(() => undefined);
  if (!response?.ok) throw new InputError('The examples could not be loaded. Check the connection, and reload.');
  return response.json();
}
