// Loads the object file that `mmix` is to run. Like MMIXware, it does not look at the symbol table.
import { Loader } from '../../machines/mmix/formats/mmo-loader.ts';
import { ObjectReader, type Origin } from '../../machines/mmix/formats/mmo-records.ts';
import type { MmixProgram } from '../../machines/mmix/program.ts';
import { nameBytes } from '../mmixal/byte-strings.ts';
import { type Environment, Exit, STATUS } from './environment.ts';
import { type TetraKey, tetraKey } from './simulator.ts';

export interface ObjectFile {
  readonly program: MmixProgram;
  /** In seconds since 1970. */
  readonly created: number;
  /** The source line of each tetra that has one. */
  readonly origins: ReadonlyMap<TetraKey, Origin>;
}

export function loadObjectFile(environment: Environment, name: string): ObjectFile {
  const file = environment.readFile(name) ?? environment.readFile(`${name}.mmo`);
  if (!file) throw new Exit(STATUS.cannotOpen, nameBytes(`Can't open the object file ${name} or ${name}.mmo!\n`));
  const loader = new Loader();
  const origins = new Map<TetraKey, Origin>();
  let created = Number.POSITIVE_INFINITY;
  for (const record of new ObjectReader(file.bytes).records()) {
    if (record.kind === 'flaw') break;
    if (record.kind === 'preamble' && record.index === 0) created = record.tetra;
    if (record.kind === 'data' && record.origin) origins.set(tetraKey(record.address), record.origin);
    loader.take(record);
    if (loader.complete) return { program: loader.program(file.bytes), created, origins };
  }
  throw new Exit(STATUS.badObject, 'Bad object file! (Try running MMOtype.)\n');
}
