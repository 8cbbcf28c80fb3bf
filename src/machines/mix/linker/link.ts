// The linker (chapter 7 of Peterson's book): from sources, modules and libraries to a program, to one larger module,
// or to a library.

import type { InputFile } from '../../../core/definition.ts';
import { InputError } from '../../../core/errors.ts';
import type { Assembly } from '../../../core/program.ts';
import { suggest } from '../../../core/suggest.ts';
import type { MixAssembleOptions } from '../assembler/assemble.ts';
import { writeLibrary } from '../formats/module-writer.ts';
import { MEMORY_SIZE } from '../model.ts';
import { type MixProgram, programOf } from '../program.ts';
import { mergeDebugData } from './debug-merge.ts';
import { detourWarnings } from './detours.ts';
import { LinkFaults } from './faults.ts';
import { Inputs } from './inputs.ts';
import {
  checkNames,
  checkRoom,
  type Export,
  exportsOf,
  neededMembers,
  type Placed,
  placeModules,
  startOf,
} from './layout.ts';
import { type LinkMap, linkMap } from './map.ts';
import type { ExternalUse, ObjectModule } from './module.ts';
import { OVERLAY_DISK, Overlays } from './overlays.ts';
import { type Resolved, resolve } from './resolve.ts';

/** With `relocatable`, the result is one module, in which the names that nothing defines stay external. */
export interface LinkOptions extends MixAssembleOptions {
  /** The address of the first module. By default 0, or the end of the sources that have a fixed ORIG. */
  readonly base?: number;
  /** Files from which only the modules that are needed are taken. A library among the other files is treated so too. */
  readonly libraries?: readonly InputFile[];
  /** The files of each overlay. */
  readonly overlays?: readonly (readonly InputFile[])[];
}

export interface Linked extends Assembly<MixProgram> {
  /** Present with `program`. */
  readonly map?: LinkMap;
}

function outcome({ diagnostics, sources, tokens }: Inputs, faults: LinkFaults): Assembly<MixProgram> {
  return {
    diagnostics: [...diagnostics, ...faults.diagnostics, ...faults.warnings],
    sources,
    tokens,
    symbols: [],
    placements: [],
  };
}

function reportUndefined(modules: readonly Resolved[], exports: ReadonlyMap<string, Export>, faults: LinkFaults): void {
  for (const { module, externals } of modules) {
    for (const { name, place } of new Map(externals.toReversed().map((use) => [use.name, use])).values()) {
      if (faults.isFull) return;
      const keeper = modules.find((other) =>
        other.module.debug.symbols.some((symbol) => symbol.name.toUpperCase() === name),
      );
      const near = suggest(name, exports.keys());
      const hint = keeper
        ? `${keeper.module.name} has such a symbol, but no ENT ${name}`
        : near && `did you mean ${near}?`;
      faults.add(
        place,
        'undefined-external',
        `module ${module.name} uses ${name}, which is an entry point of no module`,
        hint,
      );
    }
  }
}

function checkOptions({ base, relocatable, overlays }: LinkOptions): void {
  if (base !== undefined && !(Number.isInteger(base) && base >= 0 && base < MEMORY_SIZE)) {
    throw new InputError(`the base must be an address from 0 to ${MEMORY_SIZE - 1}, not ${base}`);
  }
  if (relocatable && (base !== undefined || overlays?.length)) {
    throw new InputError(
      `a relocatable module has no ${base === undefined ? 'overlays' : 'base'}; give that in the final link`,
    );
  }
}

function linkModules(
  resident: readonly ObjectModule[],
  groups: readonly (readonly ObjectModule[])[],
  { base, relocatable, model, byteSize }: LinkOptions,
  faults: LinkFaults,
): { program: MixProgram; map: LinkMap } | undefined {
  const all = [...resident, ...groups.flat()];
  checkNames(all, faults);
  if (groups.length > 0) exportsOf(placeModules(all).placed, faults);
  if (groups.length > 0 && faults.any) return undefined;
  const overlays = groups.length > 0 ? new Overlays(groups, { model, byteSize }) : undefined;
  const { placed: residents, end: area } = placeModules(overlays ? [...resident, overlays.monitor] : resident, base);
  const placed = [...residents, ...(overlays?.placedAt(area) ?? [])];
  checkRoom(placed, faults);
  if (!faults.any) overlays?.checkArea(area, residents, faults);
  const exports = exportsOf(placed, faults);
  const start = startOf(placed, !relocatable, faults);
  const addressFor = (user: Placed, use: ExternalUse): number | undefined => {
    const target = exports.get(use.name);
    if (!overlays || !target?.owner.overlay || target.owner.overlay === user.overlay) return target?.address;
    return area - overlays.monitor.length + overlays.stubFor(user, use, target, faults);
  };
  const fits = placed.every(({ base, module }) => base + module.length <= MEMORY_SIZE);
  const modules = fits ? placed.map((user) => resolve(user, (use) => addressFor(user, use), faults)) : [];
  if (!relocatable) reportUndefined(modules, exports, faults);
  if (faults.any) return undefined;
  if (overlays) faults.warnings.push(...detourWarnings(modules, exports));

  const module: ObjectModule = {
    ...resident[0],
    length: area,
    cells: new Map(modules.filter(({ overlay }) => !overlay).flatMap(({ cells }) => [...cells])),
    relocations: modules.flatMap(({ relocations }) => relocations).sort((a, b) => a.address - b.address),
    externals: modules.flatMap(({ externals }) => externals),
    entries: [...exports.values()].map(({ entry, address }) => ({ ...entry, address })),
    start,
    debug: mergeDebugData(modules),
  };
  const program = {
    ...programOf(module),
    ...(relocatable && { module }),
    ...(overlays && { tapes: new Map([[OVERLAY_DISK, overlays.blocks(modules, area)]]) }),
  };
  return { program, map: linkMap(modules, exports, start?.address) };
}

/**
 * Links sources, modules and libraries, in the order given.
 * @throws InputError for a setting that cannot be used, or a damaged file. Other faults become diagnostics.
 */
export function link(files: readonly InputFile[], options: LinkOptions = {}): Linked {
  checkOptions(options);
  const { libraries = [], overlays = [] } = options;
  const inputs = new Inputs([...files, ...libraries, ...overlays.flat()], options);
  const own = files
    .filter((file) => !inputs.isLibrary(file))
    .flatMap((file) => inputs.modules(file, !options.relocatable));
  if (own.length === 0) throw new InputError('a library gives only what a program asks of it; name the program too');
  const groups = overlays.map((group) => group.flatMap((file) => inputs.modules(file)));
  const members = [...files.filter((file) => inputs.isLibrary(file)), ...libraries].flatMap((file) =>
    inputs.modules(file),
  );
  inputs.checkDefines();
  const faults = new LinkFaults();
  if (inputs.failed) return outcome(inputs, faults);
  const resident = [...own, ...neededMembers([...own, ...groups.flat()], members)];
  const linked = linkModules(resident, groups, { ...options, ...inputs.mix }, faults);
  if (!linked) return outcome(inputs, faults);
  const { symbols, placements } = linked.program;
  return { ...outcome(inputs, faults), symbols, placements, ...linked };
}

/** Gathers sources, modules and libraries into one library. Without errors, `bytes` is its file. */
export function makeLibrary(
  files: readonly InputFile[],
  options: MixAssembleOptions = {},
): Assembly<MixProgram> & { readonly bytes?: Uint8Array } {
  const inputs = new Inputs(files, options);
  const modules = files.flatMap((file) => inputs.modules(file));
  inputs.checkDefines();
  const faults = new LinkFaults();
  if (inputs.failed) return outcome(inputs, faults);
  // In the file every name counts as given.
  checkNames(
    modules.map((module) => ({ ...module, anonymous: false })),
    faults,
  );
  exportsOf(placeModules(modules).placed, faults);
  for (const { name, place } of modules.filter(({ entries }) => entries.length === 0)) {
    faults.add(
      place,
      'missing-entry',
      `module ${name} has no entry point, so no program could ask for it`,
      'name one with ENT',
    );
  }
  return { ...outcome(inputs, faults), ...(!faults.any && { bytes: writeLibrary(modules) }) };
}
