// Every reader of files, on damaged files. What it accepts is also listed, disassembled, written again and run.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readSpec } from '../../src/analysis/grade/read-spec.ts';
import { translate } from '../../src/compat/mmixal/translate.ts';
import { describeObject } from '../../src/compat/mmotype/describe.ts';
import type { AnyMachine } from '../../src/core/definition.ts';
import { formatDiagnostic, hasErrors } from '../../src/core/diagnostic.ts';
import { loadFiles } from '../../src/core/load.ts';
import type { Machine } from '../../src/core/machine.ts';
import { MemoryHost } from '../../src/core/memory-host.ts';
import type { Assembly, Program } from '../../src/core/program.ts';
import { crc32 } from '../../src/core/sealed-json.ts';
import { linesOf } from '../../src/core/source.ts';
import { mix } from '../../src/machines/mix/definition.ts';
import { writeMdkObject } from '../../src/machines/mix/formats/mdk-object.ts';
import { makeLibrary } from '../../src/machines/mix/linker/link.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { examplesOf } from '../debug/support.ts';
import { mixal, programOf, TOUR } from '../mdk/support.ts';
import { recorded } from '../nasm/support.ts';
import { root } from '../support/command.ts';
import { bytesOf, survives, textOf, withoutRemarks } from './mutation.ts';

const STEPS = 2000;
const file = (path: string) => textOf(readFileSync(join(root, path)));
const input = (name: string, text: string) => ({ name, bytes: bytesOf(text) });
const system = (name: string) => input(`${name}.mixal`, file(`examples/mix/systems/${name}.mixal`));
const mmixwarePrograms = ['language', 'stack', 'trips'].map((name) => file(`test/mmixware/programs/${name}.mms`));

/** Sources that reach parts of a language that the examples do not. */
const MORE_SOURCES: Record<string, string[]> = {
  mix: [file('examples/mix/systems/macros.mixal'), TOUR],
  mmix: mmixwarePrograms,
  ia32: recorded().map(({ source }) => textOf(source)),
};

/** Makes checksums right again, or takes them out where the format allows, so that damage gets past them. */
const resealed = (text: string) =>
  text.replace(/\b[\da-f]{8} (\{.*)/g, (_, json) => `${crc32(json)} ${json}`).replace(/ \[\w+\]$/gm, '');

function use(definition: AnyMachine, program: Program) {
  definition.listing(program);
  const again = definition.assemble(definition.disassemble(program));
  expect(again.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const [machine, twin] = [program, again.program].map((each) =>
    definition.create(each, { host: new MemoryHost(), maxMemory: 64, engine: 'interpreter' }),
  );
  const firstCells = (of: Machine) => program.placements.slice(0, 200).map(({ address }) => of.readCell(address, 1));
  if (!('go' in program || 'tapes' in program)) expect(firstCells(twin)).toEqual(firstCells(machine));
  const { message } = machine.run(STEPS);
  expect(message).not.toMatch(/NaN|\[object |^$/);
  machine.callStack();
  definition.writeObject(program);
}

function accepted(definition: AnyMachine, { program, diagnostics, sources }: Assembly) {
  expect(program === undefined).toBe(hasErrors(diagnostics));
  for (const diagnostic of diagnostics) {
    expect(Math.min(diagnostic.line, diagnostic.column)).toBeGreaterThan(0);
    const source = sources.find(({ name }) => name === diagnostic.file);
    if (source) expect(diagnostic.line).toBeLessThanOrEqual(linesOf(source).length + 1);
    expect(formatDiagnostic(diagnostic, sources)).toContain(diagnostic.severity);
  }
  if (program) use(definition, program);
  return program !== undefined;
}

const reader = (definition: AnyMachine, name: string) => (text: string) =>
  accepted(definition, loadFiles(definition, [input(name, text)], { tokens: true }));

describe.each(MACHINES)('$title', async (entry) => {
  const definition = await entry.load();
  const examples = examplesOf(entry).map(({ text }) => text);

  test('source', () => {
    const sources = examples.map((text) => withoutRemarks(textOf(text), /^[*%;] .*| ; .*/gm));
    return survives(
      [...sources, ...(MORE_SOURCES[entry.name] ?? [])],
      reader(definition, `p${entry.extensions[0]}`),
      400,
    );
  });

  const programs = examples.map((text) => definition.assemble(text).program);
  const byExtension = (extension: string) => programs.filter((each) => definition.objectExtension(each) === extension);
  test.each([...new Set(programs.map((each) => definition.objectExtension(each)))])('%s files', (extension) => {
    // Without their sources, which would draw most of the damage.
    const objects = byExtension(extension).map((each) => textOf(definition.writeObject({ ...each, sources: [] })));
    return survives(objects, (text) => reader(definition, `p${extension}`)(resealed(text)));
  });
});

describe('the other files of MIX', () => {
  const program = programOf(TOUR);
  const written = (format: 'deck' | 'tape') => textOf(mix.writeObject(program, { format }));
  const linkedWith = (name: string, others: string[]) => (text: string) =>
    accepted(mix, mix.link([...others.map(system), input(name, resealed(text))]));

  test("MDK's object files", () => {
    const objects = [true, false].map((debug) => textOf(writeMdkObject({ program, sourcePath: 'p', debug })));
    return survives(objects, reader(mix, 'p.mix'));
  });

  test('the source of a module', () =>
    survives([textOf(system('main').bytes)], linkedWith('m.mixal', ['sum', 'print'])));

  test('modules', () => {
    const module = textOf(mix.writeObject(mix.link([system('main')], { relocatable: true }).program));
    return survives([module, module.replace(/^\*DEBUG.*\n/m, '')], linkedWith('m.mixo', ['sum', 'print']));
  });

  test('libraries', () => {
    const library = textOf(makeLibrary([system('sum'), system('print')]).bytes);
    return survives([library, library.replace(/^\*DEBUG.*\n/gm, '')], linkedWith('l.mixlib', ['main']));
  });

  test('decks', () => {
    const unchecked = written('deck').replace(/^.{5}(?=[1-7]\d{13})/gm, '     ');
    return survives([written('deck'), unchecked], reader(mix, 'p.deck'));
  });

  test('tapes to load', () => survives([written('tape')], reader(mix, 'p.tape')));

  const attached = (unit: number, name: string, operation: string, content: string) => {
    const host = new MemoryHost({ files: { [name]: bytesOf(content) } });
    const source = ` ORIG 200;S ${operation} 200(${unit}); ${operation} 200(${unit}); HLT; END S`;
    const machine = mix.create(programOf(mixal(operation === 'IN' ? source.replaceAll(' 200(', ' 0(') : source)), {
      host,
      unit: [`${unit}=${name}`],
    });
    const { reason } = machine.run(STEPS);
    machine.close();
    return { reason, content: textOf(host.files.contents(name)) };
  };

  test.each([
    [0, 'tape.txt'],
    [0, 'tape.dev'],
    [8, 'disk.txt'],
    [16, 'cards.txt'],
    [20, 'paper.txt'],
  ])('the file of unit %i, %s', (unit, name) => {
    const sample = unit < 16 ? attached(unit, name, 'OUT', '').content : file('examples/mix/cards.txt');
    return survives([sample], (text) => {
      const { reason, content } = attached(unit, name, 'IN', text);
      expect(content).toBe(text);
      return reason === 'halt';
    });
  });
});

describe('the drop-in commands of MMIXware', () => {
  test('mmixal', () =>
    survives(mmixwarePrograms, (text) => {
      const { errors, listing, messages } = translate('p.mms', bytesOf(text), true);
      listing();
      if (errors > 0) expect(messages).not.toBe('');
      return errors === 0;
    }));

  test('mmotype', () => {
    const objects = mmixwarePrograms.map((text) => textOf(translate('p.mms', bytesOf(text), false).object));
    return survives(
      objects,
      (text) => describeObject(bytesOf(text), { symbolsOnly: false, verbose: true, print() {} }) === 0,
    );
  });
});

test('test specs', () => {
  const spec = `version: 1
machine: mix
settings: { model: knuth, strict: false }
limits: { steps: 1e6, seconds: 5 }
byte-sizes: [64, 100]
call: MAX
cases:
  - name: three
    points: 0.5
    set: &three
      registers: { rI1: 3 }
      cells: { X+1: [1, -0, 7], T: { text: "a b", size: 1 } }
    expect: { registers: { rA: 7 }, status: 0 }
  - set: *three
    define: { N: 2 }
    input: |
      A CARD
    budget: { u: 100 }
`;
  return survives([spec], async (text) => (await readSpec(text)).cases.length > 0, 400);
});
