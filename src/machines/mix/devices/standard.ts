// The standard equipment of a MIX, connected to the host's streams or to the files that the settings name.
import type { InputFile } from '../../../core/definition.ts';
import { InputError } from '../../../core/errors.ts';
import type { Host } from '../../../core/host.ts';
import { encodeText } from '../../../core/source.ts';
import type { Model } from '../model.ts';
import type { MixProgram } from '../program.ts';
import {
  cardPunch,
  cardReader,
  fileSink,
  printer,
  streamSink,
  type TextSink,
  typewriter,
} from './character-devices.ts';
import { CARD_PUNCH, CARD_READER, type Device, FIRST_DISK, PAPER_TAPE, PRINTER, TYPEWRITER } from './device.ts';
import { blockOf, InputLines, type LineSource, lineOf, StoredLines } from './lines.ts';
import { decodeMedium, encodeMedium, mediumFormat } from './medium-file.ts';
import { type Blocks, disk, Medium, paperTape, scratchTape, tape } from './storage.ts';
import { unitTimes } from './times.ts';
import { UnitFile } from './unit-file.ts';

/** Makes a tape of files that hold programs. Nothing if they hold anything else. */
export type Mount = (files: readonly InputFile[], model: Model) => Blocks | undefined;

export interface Equipment {
  readonly program: MixProgram;
  readonly model: Model;
  readonly host: Host;
  /** Each is `N=FILE`. */
  readonly attachments: readonly string[];
  readonly mount: Mount | undefined;
  /** As `unitTimes` takes them. */
  readonly unitTime: readonly string[];
  /** The most that a unit may hold in memory. */
  readonly maxBytes: number;
}

/** A file with such a name is not made if it is missing. */
const PROGRAM_NAME = /\.(?:mixal|mixo|mixlib)$/i;

/** By unit. Only a tape can have several. */
function attachedFiles({ attachments, model, host }: Equipment): Map<number, UnitFile[]> {
  const files = new Map<number, UnitFile[]>();
  for (const text of attachments) {
    const match = /^(\d+)=(.+)$/s.exec(text);
    if (!match) throw new InputError(`--unit needs N=FILE, as in 16=cards.txt, not "${text}"`);
    const [unit, name] = [Number(match[1]), match[2]];
    if (unit >= model.unitCount)
      throw new InputError(`there is no unit ${unit}: they go from 0 to ${model.unitCount - 1}`);
    if (files.has(unit) && unit >= FIRST_DISK) throw new InputError(`unit ${unit} is given two files`);
    const other = [...files].find(([number, [file]]) => number !== unit && file.name === name)?.[0];
    // A source on a tape is only read, as the files of these two units are.
    const onlyReads = (number: number): boolean =>
      number === CARD_READER || number === TYPEWRITER || (number < FIRST_DISK && /\.mixal$/i.test(name));
    if (other !== undefined && ![unit, other].every(onlyReads)) {
      throw new InputError(`units ${other} and ${unit} cannot share ${name}: one would overwrite what the other holds`);
    }
    files.set(unit, [...(files.get(unit) ?? []), new UnitFile(unit, name, host.files)]);
  }
  return files;
}

function storageMedium(unit: number, files: readonly UnitFile[], { program, model, mount }: Equipment): Medium {
  const [file] = files;
  if (!file) return new Medium(program.tapes?.get(unit));
  if (program.tapes?.has(unit))
    throw new InputError(`unit ${unit} holds the program's own tape, so ${file.name} cannot be attached to it`);
  const contents = files.map((each) => ({
    name: each.name,
    bytes: each.read(files.length === 1 && !PROGRAM_NAME.test(each.name)),
  }));
  // What a run writes on such a tape stays in memory, and never reaches the files.
  const code = unit < FIRST_DISK ? mount?.(contents, model) : undefined;
  if (code) return new Medium(code);
  if (files.length > 1) throw new InputError(`unit ${unit} is given two files, but only modules can share a tape`);
  const [{ bytes }] = contents;
  const format = mediumFormat(file.name, bytes, model.words);
  const blocks = decodeMedium(file.name, bytes, model.words);
  const hole = blocks.findIndex((block) => !block);
  if (unit < FIRST_DISK && hole >= 0)
    throw new InputError(`${file.name} lacks block ${hole}, so it can be a disk but not a tape`);
  return new Medium(blocks, (written) => file.replace(encodeMedium(written, model.words, format)));
}

function paperMedium(file: UnitFile | undefined, model: Model): Medium {
  if (!file) return new Medium();
  return new Medium(
    file.lines(true).map((text, i) => blockOf({ text, place: `line ${i + 1} of ${file.name}` }, 14, model)),
    (blocks) => file.replace(encodeText(blocks.map((block) => `${lineOf(block ?? [], model)}\n`).join(''))),
  );
}

/** The devices by unit number. Attached files are read here. */
export function standardDevices(equipment: Equipment): Device[] {
  const { program, model, host, maxBytes } = equipment;
  const files = attachedFiles(equipment);
  const input = new InputLines(host);
  const source = (unit: number): LineSource => {
    const file = files.get(unit)?.[0];
    return file ? new StoredLines(file.name, file.lines(false)) : input;
  };
  const sink = (unit: number, stream: 'stdout' | 'stderr'): TextSink => {
    const file = files.get(unit)?.[0];
    return file ? fileSink(file, maxBytes) : streamSink(host, stream, unit);
  };
  const devices = Array.from({ length: CARD_READER }, (_, unit) => {
    if (unit === 0 && !files.has(0) && !program.tapes?.has(0)) return scratchTape(maxBytes);
    const medium = storageMedium(unit, files.get(unit) ?? [], equipment);
    return unit < FIRST_DISK ? tape(unit, medium, maxBytes) : disk(unit, medium, model);
  });
  devices[CARD_READER] = cardReader(new StoredLines('the deck', program.cards ?? [], source(CARD_READER)), model);
  devices[CARD_PUNCH] = cardPunch(sink(CARD_PUNCH, 'stderr'), model);
  devices[PRINTER] = printer(sink(PRINTER, 'stdout'), model);
  devices[TYPEWRITER] = typewriter(source(TYPEWRITER), streamSink(host, 'stdout', TYPEWRITER), model);
  if (model.unitCount > PAPER_TAPE)
    devices[PAPER_TAPE] = paperTape(paperMedium(files.get(PAPER_TAPE)?.[0], model), maxBytes);
  const times = unitTimes(model, equipment.unitTime);
  return devices.map((device, unit) => ({ ...device, time: times[unit] }));
}
