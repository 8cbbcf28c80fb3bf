// Stored programs, their notes, and the zip that holds them all.
import { readFileSync } from 'node:fs';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { entryNamed } from '../../src/core/load.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { withMachine } from '../../src/project/change-machine.ts';
import { newProject } from '../../src/project/project.ts';
import { lengthWarning, readShareFragment } from '../../src/project/share.ts';
import { exportAll, importAll, programsIn } from '../../web/project/backup.ts';
import { Library } from '../../web/project/library.ts';

function storeOf(items: Record<string, string> = {}) {
  return {
    items,
    getItem: (key: string) => items[key] ?? null,
    setItem: (key: string, value: string) => void Object.assign(items, { [key]: value }),
    removeItem: (key: string) => void delete items[key],
    key: (i: number) => Object.keys(items)[i] ?? null,
    get length() {
      return Object.keys(items).length;
    },
  };
}

const NOTES = { breakpoints: [{ file: 'a', line: 2, condition: 'rA > 1' }], watches: [{ place: 'X', access: 'any' }] };

/** What the IDE of each release stored, and gave as a link, for one program. */
const RELEASES = JSON.parse(readFileSync(new URL('fixtures/releases.json', import.meta.url), 'utf8'));

describe.each(Object.keys(RELEASES))('what the release %s made', (release) => {
  const { link, storage } = RELEASES[release];
  const [[key, raw]] = Object.entries(storage);
  const record = JSON.parse(raw);

  test('opens whole, from storage, from a link, and through an export', async () => {
    const library = new Library(storeOf({ ...storage }));
    expect(library.list()).toMatchObject([{ time: record.time }]);
    expect(library.list()[0].project).toEqual(record.project);
    expect(await readShareFragment(link.slice(1))).toEqual(record.project);
    expect(programsIn(exportAll(library))[0].project).toEqual(record.project);
  });

  test('is saved again in the form that it had, with the notes apart', () => {
    const store = storeOf({ ...storage });
    const library = new Library(store);
    const [saved] = library.list();
    library.notebook.write(library.save(saved.project, saved).id, NOTES);
    expect(JSON.parse(store.items[key])).toEqual({ ...record, time: expect.any(Number), clock: expect.anything() });
    expect(Object.keys(store.items).filter((name) => name.startsWith('mixlab.project.'))).toEqual([key]);
  });
});

test('notes that are damaged count as none, and those of a later version are left as they are', () => {
  const later = JSON.stringify({ ...NOTES, version: 2 });
  const lineZero = JSON.stringify({ version: 1, breakpoints: [{ file: 'a', line: 0 }], watches: [] });
  const store = storeOf({ 'mixlab.notes.a': later, 'mixlab.notes.b': '{', 'mixlab.notes.c': lineZero });
  const { notebook } = new Library(store);
  for (const key of 'abc') expect(notebook.read(key).breakpoints, key).toEqual([]);
  notebook.write('a', NOTES);
  expect(store.items['mixlab.notes.a']).toBe(later);
});

describe('an export', () => {
  const names = ['../up', 'A.mixal', 'a.mixal', 'con.txt', '__proto__'];
  const files = names.map((name, i) => ({ name, text: `${i}\n` }));
  const project = { ...newProject('mix', files), name: 'x/y', input: 'IN' };

  function exported() {
    const library = new Library(storeOf({ 'mixlab.project.later': '{"version":9}' }));
    library.notebook.write(library.save(project, undefined, 1000).id, NOTES);
    return unzipSync(exportAll(library));
  }

  test('has a plain file for each, under a name that any system can hold', () => {
    const texts = Object.entries(exported()).map(([path, bytes]) => `${path} ${strFromU8(bytes).slice(0, 13).trim()}`);
    expect(texts.sort()).toEqual([
      'mixlab-programs.json {"version":1,',
      'unreadable/later.json {"version":9}',
      'x_y/A.mixal 1',
      'x_y/__proto__ 4',
      'x_y/__up 0',
      'x_y/a-2.mixal 2',
      'x_y/con_txt 3',
    ]);
  });

  test('comes back whole and once, and replaces nothing', () => {
    const library = new Library(storeOf());
    library.save({ ...project, input: 'OWN' });
    const programs = programsIn(zipSync(exported()));
    expect(importAll(library, programs)).toBe('Added 1 program.');
    expect(importAll(library, programs)).toMatch(/^Added 0 programs, and left out 1/);
    const [own, added] = library.list();
    expect(own.project.input).toBe('OWN');
    expect(added).toMatchObject({ time: 1000, project: { ...project, name: 'x/y-2' } });
    expect(library.notebook.read(added.id)).toEqual(NOTES);
  });

  test('may be unpacked, edited and packed again in a folder', () => {
    const edited = Object.entries({ ...exported(), 'x_y/A.mixal': strToU8('new\n') });
    const [{ project: found }] = programsIn(zipSync({ folder: Object.fromEntries(edited) }));
    expect(found.files).toEqual(files.with(1, { name: 'A.mixal', text: 'new\n' }));
  });

  test.each([
    ['{"version":2}', 'needs a later mixlab'],
    ['{"version":1,"programs":[{"time":"now"}]}', 'programs.0.time is not valid'],
    ['{"version":1,', 'not JSON'],
    [
      JSON.stringify({ version: 1, programs: [{ time: 1, project: {}, notes: NOTES, paths: [] }] }),
      'in program 1: name',
    ],
  ])('whose index is %s is refused', (index, message) => {
    expect(() => programsIn(zipSync({ 'mixlab-programs.json': strToU8(index) }))).toThrow(message);
  });

  test('is told from the zip of a class', () => {
    expect(programsIn(zipSync({ 'student/a.mixal': strToU8('') }))).toBeUndefined();
  });
});

test('another machine takes the text, renames the sources to free names, and drops what it cannot use', () => {
  const [mix, nar1, nar2] = ['mix', 'nar1', 'nar2'].map((name) => entryNamed(MACHINES, name));
  const files = ['a.mixal', 'a.nar1', 'cards.txt'].map((name) => ({ name, text: name }));
  const old = { ...newProject('mix', files), settings: { byteSize: 100, strict: true }, set: { rA: '1' } };
  const { project, dropped } = withMachine(old, mix, nar1, true);
  expect(project.files).toEqual(files.with(0, { name: 'a-2.nar1', text: 'a.mixal' }));
  expect(project).toMatchObject({ machine: 'nar1', name: 'a-2.nar1', program: ['a-2.nar1'] });
  expect([project.settings, project.set]).toEqual([{ strict: true }, undefined]);
  expect(dropped).toEqual(['the setting byte-size', 'the preset values']);
  expect(withMachine(old, mix, nar2, false).project.files).toEqual(files);
});

// The length is the greatest that `new URL` takes in Firefox 153.
test('a link is warned of from the first character that Firefox does not take', () => {
  expect(lengthWarning('x'.repeat(1_048_572))).toBeUndefined();
  expect(lengthWarning('x'.repeat(1_048_573))).toMatch(/1,048,573 characters.*Firefox/);
});

test('a program without an origin is taken for a copy only if it has the main file, with most of its lines', () => {
  const program = (text: string, name = 'a.mixal', machine = 'mix') => newProject(machine, [{ name, text }]);
  const original = program('S ENTA 1\n INCA 2\n HLT\n END S\n');
  const edited = 'S ENTA 1\n INCA 3\n   HLT\n END S\n';
  const library = new Library(storeOf());
  const copy = library.save(program(edited));
  library.save(program('S ENTX 9\n DECX 2\n HLT\n END S\n'));
  library.save(program(edited, 'b.mixal'));
  library.save(program(edited, 'a.mixal', 'nar2'));
  library.notebook.write(library.save(program(edited)).id, { ...NOTES, origin: { source: 'another link' } });
  expect(library.likelyCopiesOf(original).map(({ saved }) => saved.id)).toEqual([copy.id]);
  expect(library.likelyCopiesOf(program(''))).toEqual([]);
});
