// mixlab spec
import { existsSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { fillSpec } from '../analysis/authoring/fill.ts';
import { firstSpec } from '../analysis/authoring/first-spec.ts';
import { Handout } from '../analysis/authoring/handout.ts';
import { checkedAddress } from '../analysis/grade/read-spec.ts';
import { SPEC_JSON_SCHEMA } from '../analysis/grade/schema.ts';
import type { TestSpec } from '../analysis/grade/spec.ts';
import type { InputFile } from '../core/definition.ts';
import { InputError } from '../core/errors.ts';
import { entryFor, entryNamed } from '../core/load.ts';
import { oneOf } from '../core/settings.ts';
import { printable } from '../core/source.ts';
import { plural } from '../core/value.ts';
import { MACHINES } from '../machines/registry.ts';
import { type Arguments, type Command, EXIT } from '../node/arguments.ts';
import { makeFolder, readInputFile, sameFile, writeAtomically } from '../node/files.ts';
import { SpecFiles } from '../node/grading-files.ts';
import { stderr, stdout } from '../node/output.ts';
import { shareFragment } from '../project/share.ts';
import { printLink } from './ide-link.ts';

const SCHEMA_FILE = 'mixlab-spec.schema.json';
const USUAL_MARGIN = 50;

const schemaText = (): string => `${JSON.stringify(SPEC_JSON_SCHEMA, undefined, 2)}\n`;
const tell = (text: string): void => stderr.write(printable(`${text}\n`));

function refuseExisting(path: string): void {
  if (existsSync(path))
    throw new InputError(`${path} exists, so it is not overwritten; remove it, or choose another name with -o`);
}

async function writeNew(args: Arguments, path: string): Promise<void> {
  const [file, named, output = '-'] = [readInputFile(path), args.text('machine'), args.text('output')];
  const entry = named === undefined ? entryFor(MACHINES, file) : entryNamed(MACHINES, named);
  const solution = relative(dirname(output), path).replaceAll('\\', '/');
  const text = await firstSpec(await entry.load(), file, solution, args.text('call'));
  if (output === '-') return stdout.write(text);
  refuseExisting(output);
  writeAtomically(output, `# yaml-language-server: $schema=${SCHEMA_FILE}\n${text}`);
  writeAtomically(join(dirname(output), SCHEMA_FILE), schemaText());
  tell(`wrote ${output}, and ${SCHEMA_FILE} for your editor`);
}

async function fill(args: Arguments, path: string): Promise<void> {
  const files = new SpecFiles(path);
  const output = args.text('output') ?? path;
  if (output !== '-' && !sameFile(output, path)) refuseExisting(output);
  if (output !== '-' && resolve(dirname(output)) !== resolve(dirname(path)))
    throw new InputError(`a spec names files from its own folder, so ${output} must be beside ${path}`);
  const margin = args.has('no-budget') ? undefined : (args.integer('margin') ?? USUAL_MARGIN);
  const { text, answers, budgets } = await fillSpec(files.source, { read: files.read }, margin);
  if (output === '-') return stdout.write(text);
  if (answers + budgets > 0 || output !== path) writeAtomically(output, text);
  tell(`${output}: filled in the answers of ${plural(answers, 'case')}, and ${plural(budgets, 'budget')}`);
}

/** Without a starter, students start from an empty file. */
async function exerciseAt(args: Arguments, path: string, named: string | undefined): Promise<[TestSpec, InputFile]> {
  const files = new SpecFiles(path);
  const spec = await files.spec(args.text('seed'));
  const starter = named ?? (spec.starter && files.pathOf(spec.starter));
  if (!starter)
    return [spec, { name: `program${entryNamed(MACHINES, spec.machine).extensions[0]}`, bytes: new Uint8Array() }];
  if (spec.solution !== undefined && sameFile(starter, files.pathOf(spec.solution)))
    throw new InputError(`${path} has ${starter} as its solution or program, so it is not given out as the starter`);
  return [spec, { ...readInputFile(starter), name: basename(starter) }];
}

async function link(args: Arguments, path: string, named: string | undefined): Promise<void> {
  const [spec, starter] = await exerciseAt(args, path, named);
  const ide = checkedAddress('--ide', args.text('ide')) ?? spec.ide;
  const project = new Handout(spec, starter.name).project([starter]);
  printLink(ide, await shareFragment(project));
}

async function handOut(args: Arguments, path: string, named: string | undefined): Promise<void> {
  const folder = args.text('output');
  if (folder === undefined || folder === '-') throw new InputError('name the folder for the handout with -o');
  const [spec, starter] = await exerciseAt(args, path, named);
  const files = [starter, ...new Handout(spec, starter.name).files];
  for (const { name } of files) refuseExisting(join(folder, name));
  makeFolder(folder);
  for (const { name, bytes } of files) writeAtomically(join(folder, name), bytes);
  tell(`wrote ${files.map(({ name }) => name).join(', ')} in ${folder}`);
}

interface Action {
  /** The least and the most files that it is given. */
  readonly files: readonly [number, number];
  readonly options: readonly string[];
  run(args: Arguments, first: string, second: string | undefined): void | Promise<void>;
}

const ACTIONS: Readonly<Record<string, Action>> = {
  new: { files: [1, 1], options: ['output', 'call', 'machine'], run: writeNew },
  fill: { files: [1, 1], options: ['output', 'margin', 'no-budget'], run: fill },
  link: { files: [1, 2], options: ['ide', 'seed'], run: link },
  handout: { files: [1, 2], options: ['output', 'seed'], run: handOut },
  schema: { files: [0, 0], options: [], run: () => stdout.write(schemaText()) },
};

export const command: Command = {
  usage: 'ACTION [FILE...] [options]',
  description: `Writes specs for mixlab test, and what students get of them. The actions are:
  new SOLUTION             writes a spec to start from
  fill SPEC                writes the solution's answers and budgets into the spec
  link SPEC [STARTER]      prints a link that opens the exercise in the IDE
  handout SPEC [STARTER]   writes the same into a folder, for students with a terminal
  schema                   prints the JSON Schema of specs, for editors
A link and a handout have neither the solution nor the hidden cases.`,
  options: [
    {
      name: 'output',
      short: 'o',
      placeholder: 'FILE',
      help: 'where to write; by default new prints, and fill changes the spec',
    },
    { name: 'call', placeholder: 'LABEL', help: 'for new: the subroutine that the exercise asks for' },
    { name: 'machine', placeholder: 'NAME', help: 'for new: by default it follows from the file' },
    {
      name: 'margin',
      placeholder: 'PERCENT',
      help: `for fill: how much more than the solution a program may cost; ${USUAL_MARGIN} by default`,
    },
    { name: 'no-budget', help: 'for fill: add no budgets' },
    { name: 'ide', placeholder: 'URL', help: 'for link: the IDE that students use, if the spec does not name it' },
    { name: 'seed', placeholder: 'TEXT', help: "for link and handout: draw the cases from this seed, not the spec's" },
  ],
  examples: [
    'mixlab spec new gcd.mixal --call GCD -o gcd.yaml',
    'mixlab spec fill gcd.yaml --margin 25',
    'mixlab spec link gcd.yaml starter.mixal --ide https://example.org/mixlab/',
  ],

  async run(args) {
    const [name, ...files] = [...args.positionals, ...args.passed];
    if (name === undefined)
      throw new InputError(`name an action: ${Object.keys(ACTIONS).join(', ')}; --help shows how`);
    const action = ACTIONS[oneOf('the action', name, Object.keys(ACTIONS))];
    const [least, most] = action.files;
    if (files.length < least) throw new InputError(`spec ${name} needs a file; --help shows how`);
    if (files.length > most) throw new InputError(`${files[most]} is one file too many for spec ${name}`);
    const stray = command.options.find((option) => args.has(option.name) && !action.options.includes(option.name));
    if (stray) throw new InputError(`--${stray.name} does not go with spec ${name}`);
    await action.run(args, files[0], files[1]);
    return EXIT.ok;
  },
};
