// The worker's part in pictures, which is loaded when the first is wanted: drawing them, and writing the remark for a new one.
import { InputError } from '../../src/core/errors.ts';
import { extensionOf } from '../../src/core/load.ts';
import { type Machine, runningProgram } from '../../src/core/machine.ts';
import { placementAt } from '../../src/core/program.ts';
import { formatNumber } from '../../src/core/radix.ts';
import { symbolicAddress } from '../../src/debug/locations.ts';
import { addressesBytes } from '../../src/debug/words.ts';
import { pinOf } from '../../src/pictures/pins.ts';
import { type Remark, remarksIn, withRemark } from '../../src/pictures/remarks.ts';
import { Survey } from '../../src/pictures/survey.ts';
import { fileNamed, type Project, withFile } from '../../src/project/project.ts';
import type { Target } from '../view.ts';
import { Build } from './build.ts';

export { drawPictures } from '../../src/pictures/pins.ts';
export { drawStack } from '../../src/pictures/stack.ts';

/** What the form for a new picture offers. */
export interface PinChoices {
  /** The register or cell that was pointed at, as a remark names it. */
  readonly subject: string;
  readonly labels: readonly string[];
  readonly constants: readonly string[];
  readonly hasBytes: boolean;
}

export function pinChoices(machine: Machine, target: Target | undefined): PinChoices {
  const program = runningProgram(machine);
  const own = program.symbols.filter(({ local, definition, builtIn }) => !local && definition && !builtIn);
  const labels = own.filter(({ kind, value }) => kind === 'label' && placementAt(program, value)?.kind !== 'code');
  const constants = own.filter(({ kind }) => kind === 'constant');
  const cellName = (address: bigint): string => {
    const below = constants.find(({ value }) => value > 64 && BigInt(value) === address - 1n);
    const exact = [...labels, ...constants].find(({ value }) => BigInt(value) === address);
    const plain = machine.radix ? formatNumber(machine, address) : machine.formatAddress(address);
    return exact?.name ?? (below ? `${below.name}+1` : (symbolicAddress(machine, address) ?? plain));
  };
  return {
    subject: !target ? '' : 'register' in target ? target.register : cellName(target.address),
    labels: labels.map(({ name }) => name),
    constants: constants.map(({ name }) => name),
    hasBytes: addressesBytes(machine),
  };
}

/**
 * The project with the remark at the end of its main file, where it changes nothing in the program.
 * @throws InputError saying what is wrong with the remark, or why it has no place there.
 */
export async function pinned(
  machine: Machine,
  project: Project,
  remark: Pick<Remark, 'kind' | 'text'>,
): Promise<Project> {
  pinOf(new Survey(machine), remark);
  const [name] = project.program;
  const { text } = fileNamed(project, name) ?? {};
  const build = await Build.of(project);
  const before = build.assemble();
  if (text === undefined || !before.sources.some((source) => source.name === name))
    throw new InputError(`a picture is pinned by a remark in the source, and ${name} is not source text`);
  const syntaxes = build.definition.language.syntaxes ?? [];
  const usual = syntaxes.filter(({ extensions }) => extensions.includes(extensionOf(name)));
  // The text, and not the name of the file, decides which of a machine's languages it is in.
  for (const { comment } of new Set([...usual, ...syntaxes])) {
    const changed = withFile(project, { name, text: withRemark(text, comment, remark) });
    const after = (await Build.of(changed)).assemble();
    const isFound = remarksIn(after.sources).length > remarksIn(before.sources).length;
    if (isFound && after.diagnostics.length === before.diagnostics.length) return changed;
  }
  throw new InputError(
    `${name} can have no comment at its end; write this in a comment above: @${remark.kind} ${remark.text}`,
  );
}
