// Overlays (section 7.3 of Peterson's book): groups of modules that share one area of memory and wait on a disk.
// The linker writes the monitor in MIXAL, and sends every jump into an overlay through it.
import { InputError } from '../../../core/errors.ts';
import type { SourceFile } from '../../../core/source.ts';
import { assemble } from '../assembler/assemble.ts';
import { STORAGE_BLOCK } from '../devices/device.ts';
import { MEMORY_SIZE, type ModelSettings, modelFor } from '../model.ts';
import { ADDRESS_FIELD, magnitudeOf, wordOf } from '../word.ts';
import type { LinkFaults } from './faults.ts';
import { cellsOf, type Export, type Placed, placeModules } from './layout.ts';
import type { ExternalUse, ObjectModule } from './module.ts';
import type { Resolved } from './resolve.ts';

export const OVERLAY_DISK = 15;

interface Overlay {
  readonly number: number;
  /** At addresses counted from the start of the area. */
  readonly placed: readonly Placed[];
  readonly firstBlock: number;
  readonly blocks: number;
}

function monitorSource(overlays: readonly Overlay[]): SourceFile {
  const stubs = overlays.flatMap(({ number, placed }) =>
    placed.flatMap(({ module, base }) =>
      module.entries.map(
        ({ name, address }) => `${`TO${name}`.padEnd(10)} STX  SAVEX          the way into ${name}
           ENTX AREA+${base + address}
           STX  ONWARD(0:2)
           JSJ  GATE${number}`,
      ),
    ),
  );
  const gates = overlays.map(({ number, firstBlock, blocks }) =>
    [
      `${`GATE${number}`.padEnd(10)} NOP  RESUME(1)      a JSJ while overlay ${number} is in memory`,
      ...overlays.filter((other) => other.number !== number).map((other) => `           STZ  GATE${other.number}(5:5)`),
      `           ENTX JUMPS\n           STX  GATE${number}(5:5)`,
      ...Array.from(
        { length: blocks },
        (_, i) => `           ENTX ${firstBlock + i}\n           IN   AREA+${i * STORAGE_BLOCK}(DISK)`,
      ),
      '           JSJ  WAIT',
    ].join('\n'),
  );
  const text = `* The overlay monitor. It jumps only with JSJ and tests nothing, so the subroutine finds
* every register, rJ included, just as its caller left it.
DISK       EQU  ${OVERLAY_DISK}
JUMPS      EQU  39             the operation code of JSJ
${[...stubs, ...gates].join('\n')}
WAIT       IOC  0(DISK)        cannot begin until the last block has come
RESUME     LDX  SAVEX
ONWARD     JSJ  *
SAVEX      CON  0
AREA       END
`;
  return { name: '(overlay monitor)', text };
}

export class Overlays {
  /** It must be the last of the resident modules: the area begins where it ends. */
  readonly monitor: ObjectModule;
  private readonly overlays: Overlay[] = [];

  /** No two of the modules may have an entry point of one name. */
  constructor(groups: readonly (readonly ObjectModule[])[], settings: ModelSettings) {
    let firstBlock = 0;
    for (const modules of groups) {
      const { placed, end } = placeModules(modules);
      const blocks = Math.ceil(end / STORAGE_BLOCK);
      this.overlays.push({ number: this.overlays.length + 1, placed, firstBlock, blocks });
      firstBlock += blocks;
    }
    const { program, diagnostics } = assemble(monitorSource(this.overlays), { ...settings, relocatable: true });
    if (!program?.module) throw new InputError(`the overlays are too large or too many: ${diagnostics[0].message}`);
    this.monitor = { ...program.module, name: 'MONITOR' };
  }

  /** Overlays are read in whole blocks, so the area can reach further than the longest of them. */
  checkArea(area: number, residents: readonly Placed[], faults: LinkFaults): void {
    const { blocks, number, placed } = this.overlays.reduce((a, b) => (b.blocks > a.blocks ? b : a));
    const end = area + blocks * STORAGE_BLOCK;
    const fixed = residents.find(
      ({ module }) => module.fixed && [...cellsOf(module)].some((address) => address >= area && address < end),
    );
    if (end <= MEMORY_SIZE && !fixed) return;
    const { name, place } = placed[0].module;
    const obstacle = fixed ? `module ${fixed.module.name} is in the way` : `memory ends at ${MEMORY_SIZE - 1}`;
    faults.add(
      place,
      'outside-memory',
      `overlay ${number}, with ${name}, is read into cells ${area} to ${end - 1}, but ${obstacle}`,
    );
  }

  placedAt(area: number): Placed[] {
    return this.overlays.flatMap(({ number, placed }) =>
      placed.map(({ module, base }) => ({ module, base: area + base, overlay: number })),
    );
  }

  /** Where, counted from the monitor's start, a use from outside the overlay must lead. */
  stubFor(user: Placed, use: ExternalUse, { owner }: Export, faults: LinkFaults): number {
    const model = modelFor(user.module);
    const { address, index, field, code } = model.words.unpack(wordOf(user.module.cells.get(use.address) ?? 0));
    const operation = use.field === ADDRESS_FIELD ? model.decode(code, field) : undefined;
    const subject = `${use.name} is in ${owner.module.name}, in overlay ${owner.overlay}`;
    if (operation?.addressRole !== 'jump' || index !== 0 || magnitudeOf(address) !== 0) {
      const message = `${subject}, so ${user.module.name} can only jump straight to it`;
      faults.add(use.place, 'overlay', message, 'shared data belongs in a module that stays in memory');
    } else if (user.overlay && operation.mnemonic !== 'JSJ') {
      const message = `${subject}, which takes the place of ${user.module.name} and so could not return to it`;
      faults.add(use.place, 'overlay', message, 'to leave for good, use JSJ');
    }
    return Number(this.monitor.debug.symbols.find(({ name }) => name === `TO${use.name}`)?.value);
  }

  /** What the disk holds. */
  blocks(modules: readonly Resolved[], area: number): number[][] {
    return this.overlays.flatMap(({ number, blocks }) => {
      const cells = new Map(modules.filter(({ overlay }) => overlay === number).flatMap(({ cells }) => [...cells]));
      return Array.from({ length: blocks }, (_, block) =>
        Array.from({ length: STORAGE_BLOCK }, (_, i) => cells.get(area + block * STORAGE_BLOCK + i) ?? 0),
      );
    });
  }
}
