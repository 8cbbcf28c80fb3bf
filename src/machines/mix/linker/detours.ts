// Finds the call that overlays cannot survive: from an overlay to a resident subroutine that brings in another overlay,
// so that the caller is gone by the return. It follows the jumps whose addresses are plain, and cannot tell whether
// they are taken, so it only warns.
import type { Diagnostic } from '../../../core/diagnostic.ts';
import { isUnconditional } from '../decoded.ts';
import type { Operation } from '../instructions.ts';
import { type Model, modelFor } from '../model.ts';
import { ADDRESS_FIELD, integerOf, wordOf } from '../word.ts';
import type { Export } from './layout.ts';
import type { ExternalUse } from './module.ts';
import type { Resolved } from './resolve.ts';

interface Jump {
  readonly use: ExternalUse;
  readonly overlay: number;
}

class ResidentCode {
  private readonly model: Model;
  private readonly cells = new Map<number, number>();
  /** By the address of the jump. */
  private readonly intoOverlays = new Map<number, Jump>();

  constructor(modules: readonly Resolved[], exports: ReadonlyMap<string, Export>) {
    this.model = modelFor(modules[0].module);
    for (const { module, base, cells } of modules.filter(({ overlay }) => !overlay)) {
      for (const [address, value] of cells) this.cells.set(address, value);
      for (const use of module.externals) {
        const overlay = exports.get(use.name)?.owner.overlay;
        if (overlay) this.intoOverlays.set(base + use.address, { use, overlay });
      }
    }
  }

  decode(value: number | undefined): { readonly operation?: Operation; readonly target?: number } {
    if (!value) return {};
    const { address, index, field, code } = this.model.words.unpack(wordOf(value));
    const operation = this.model.decode(code, field);
    return { operation, target: operation?.addressRole === 'jump' && index === 0 ? integerOf(address) : undefined };
  }

  /** The STJ of the subroutine that starts at `entry`, if one does: the cell that it stores in. */
  private exitOf(entry: number): number | undefined {
    for (let at = entry; ; at++) {
      const { operation } = this.decode(this.cells.get(at));
      if (!operation || operation.addressRole === 'jump') return undefined;
      if (operation.mnemonic === 'STJ')
        return integerOf(this.model.words.unpack(wordOf(this.cells.get(at) ?? 0)).address);
    }
  }

  /** A jump to an overlay other than `own` that the subroutine at `entry` can reach, itself or through others. */
  detour(entry: number, own: number): Jump | undefined {
    if (this.exitOf(entry) === undefined) return undefined;
    const exits = new Set([this.exitOf(entry)]);
    const reached = new Set([entry]);
    for (const at of reached) {
      const jump = this.intoOverlays.get(at);
      const { operation, target } = this.decode(this.cells.get(at));
      if (jump && jump.overlay !== own && operation?.mnemonic !== 'JSJ') return jump;
      if (!operation || operation.mnemonic === 'HLT') continue;
      const follows = target !== undefined && !jump && !exits.has(at);
      const exit = follows ? this.exitOf(target) : undefined;
      exits.add(exit);
      if (follows) reached.add(target);
      const returns = (jump || exit !== undefined) && operation.mnemonic !== 'JSJ';
      if (!isUnconditional(operation) || returns) reached.add(at + 1);
    }
    return undefined;
  }
}

export function detourWarnings(modules: readonly Resolved[], exports: ReadonlyMap<string, Export>): Diagnostic[] {
  const code = new ResidentCode(modules, exports);
  return modules.flatMap(({ module, base, cells, overlay }) =>
    module.externals.flatMap(({ name, address, field, place }): Diagnostic[] => {
      if (!overlay || field !== ADDRESS_FIELD || exports.get(name)?.owner.overlay) return [];
      const { operation, target } = code.decode(cells.get(base + address));
      const jump = target !== undefined && operation?.mnemonic !== 'JSJ' && code.detour(target, overlay);
      if (!jump) return [];
      const message = `${name} can call ${jump.use.name}, in overlay ${jump.overlay}, which takes the place of ${module.name} before ${name} returns to it`;
      const notes = [{ ...jump.use.place, message: `${jump.use.name} is called here` }];
      const hint = 'put the two in one overlay, or keep one of them in memory';
      return [{ severity: 'warning', code: 'overlay', ...place, message, hint, notes }];
    }),
  );
}
