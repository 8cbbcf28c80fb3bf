// The linker's first pass: gives each module its place in memory, and each entry point its address.
import { plural } from '../../../core/value.ts';
import { usedCells } from '../formats/runs.ts';
import { MEMORY_SIZE } from '../model.ts';
import type { LinkFaults } from './faults.ts';
import type { EntryPoint, ObjectModule } from './module.ts';

export interface Placed {
  readonly module: ObjectModule;
  readonly base: number;
  /** The number of its overlay, from 1. Absent for a module that is always in memory. */
  readonly overlay?: number;
}

export interface Export {
  readonly entry: EntryPoint;
  readonly owner: Placed;
  readonly address: number;
}

/** Back to back from `base` on; by default from 0, or from the end of the modules whose addresses are fixed. */
export function placeModules(modules: readonly ObjectModule[], base?: number): { placed: Placed[]; end: number } {
  let end = base ?? modules.reduce((top, { fixed, length }) => (fixed ? Math.max(top, length) : top), 0);
  const placed = modules.map((module) => {
    if (module.fixed) return { module, base: 0 };
    end += module.length;
    return { module, base: end - module.length };
  });
  return { placed, end };
}

/** The cells that a fixed module fills or sets aside. */
export function cellsOf({ cells, debug }: ObjectModule): Set<number> {
  return usedCells({ cells, placements: debug.placements });
}

/** Checks that the modules fit in memory, and that none lies on another unless they are in different overlays. */
export function checkRoom(placed: readonly Placed[], faults: LinkFaults): void {
  const owners = new Map<number, ObjectModule>();
  for (const { module, base, overlay } of placed) {
    const { name, length, place } = module;
    if (base + length > MEMORY_SIZE) {
      const message = `module ${name} has ${plural(length, 'word')} and starts at ${base}, but memory ends at ${MEMORY_SIZE - 1}`;
      faults.add(place, 'outside-memory', message, 'mixlab link has --base and --overlay');
      return;
    }
    const cells = module.fixed ? [...cellsOf(module)] : Array.from({ length }, (_, i) => base + i);
    const shared = cells.find((address) => owners.has(address));
    const other = shared === undefined ? undefined : owners.get(shared);
    if (other) {
      const message = `modules ${other.name} and ${name} both use cell ${shared}`;
      faults.add(place, 'overlap', message, 'without ORIG, the linker finds a module its place', [
        other.place,
        `this is ${other.name}`,
      ]);
    }
    if (!overlay) for (const address of cells) owners.set(address, module);
  }
}

export function checkNames(modules: readonly ObjectModule[], faults: LinkFaults): void {
  const named = new Map<string, ObjectModule>();
  for (const module of modules.filter(({ anonymous }) => !anonymous)) {
    const { name, place } = module;
    const first = named.get(name);
    if (!first) named.set(name, module);
    else {
      const message = `two modules are named ${name}, in ${first.place.file} and in ${place.file}`;
      faults.add(place, 'duplicate-module', message, 'NAME gives a module another name', [
        first.place,
        'this is the first',
      ]);
    }
  }
}

export function exportsOf(placed: readonly Placed[], faults: LinkFaults): Map<string, Export> {
  const exports = new Map<string, Export>();
  for (const owner of placed) {
    for (const entry of owner.module.entries) {
      const first = exports.get(entry.name);
      if (!first) exports.set(entry.name, { entry, owner, address: owner.base + entry.address });
      else {
        const message = `${entry.name} is an entry point of both ${first.owner.module.name} and ${owner.module.name}`;
        faults.add(entry.place, 'duplicate-entry', message, undefined, [first.entry.place, 'this is the first']);
      }
    }
  }
  return exports;
}

/** The one start address. A program must have it; a module need not. */
export function startOf(placed: readonly Placed[], required: boolean, faults: LinkFaults): ObjectModule['start'] {
  const [first, ...others] = placed.flatMap(({ module: { name, start }, base, overlay }) =>
    start ? { name, overlay, address: base + start.address, place: start.place } : [],
  );
  if (!first) {
    const message = `no module gives a start address: not ${placed.map(({ module }) => module.name).join(', nor ')}`;
    return required
      ? faults.add(placed[0].module.place, 'missing-start', message, 'the main one ends with END START')
      : undefined;
  }
  for (const { name, place } of others) {
    const message = `modules ${first.name} and ${name} both give a start address`;
    faults.add(place, 'duplicate-start', message, 'only the main one has an operand after END', [
      first.place,
      'this is the first',
    ]);
  }
  if (first.overlay)
    faults.add(first.place, 'overlay', `the program cannot start in ${first.name}, which is in an overlay`);
  return { address: first.address, place: first.place };
}

/** The members of libraries that `modules` need, directly or through each other. The first to have a name is taken. */
export function neededMembers(modules: readonly ObjectModule[], members: readonly ObjectModule[]): ObjectModule[] {
  const directory = new Map<string, ObjectModule>();
  for (const member of members.toReversed()) for (const { name } of member.entries) directory.set(name, member);
  const defined = new Set(modules.flatMap(({ entries }) => entries.map(({ name }) => name)));
  const taken = [...modules];
  for (const { externals } of taken) {
    for (const { name } of externals) {
      const member = defined.has(name) ? undefined : directory.get(name);
      if (!member) continue;
      taken.push(member);
      for (const entry of member.entries) defined.add(entry.name);
    }
  }
  return taken.slice(modules.length);
}
