// The commands that show and set registers, flags, memory and symbols.
import { InputError } from '../../../core/errors.ts';
import { printable } from '../../../core/source.ts';
import { MEMORY_SIZE, modelFor } from '../../../machines/mix/model.ts';
import { digits, symbolRows, wordText } from '../../mdk/notation.ts';
import { COMPARISONS } from '../breakpoints.ts';
import type { Session } from '../session.ts';
import { type Entries, type Entry, invalid, REGISTER_USAGE, registerNamed, required } from './entry.ts';

const TRUTHS = 'FT';

function showRegisters(session: Session, which: string): void {
  const text = (name: string): string =>
    `r${name}: ${wordText(session.machine.readRegister(`r${name}`), name === 'A' || name === 'X' ? 5 : 2)}`;
  if (registerNamed(which)) {
    session.say(text(which) + (which.startsWith('I') ? '\t' : ''));
    return;
  }
  if (/^I\d$/.test(which)) throw new InputError(`Invalid I index: ${which[1]}`);
  if (which !== '' && which !== 'I') throw invalid(which);
  if (which === '') for (const name of 'AXJ') session.say(text(name));
  for (const odd of [1, 3, 5]) session.say(`${text(`I${odd}`)}\t${text(`I${odd + 1}`)}\t`);
}

function showFlags(session: Session): void {
  session.say(`Overflow: ${TRUTHS[session.machine.readRegister('OV')]}`);
  session.say(`Cmp: ${COMPARISONS[session.machine.readRegister('CI')]}`);
}

function showMemory(session: Session, argument: string): void {
  const range = /^(\d+)(?:\s*-\s*(\d+))?$/.exec(required(argument, 'Missing memory address'));
  if (!range) throw invalid(argument);
  const [first, last] = [Number(range[1]), Number(range[2] ?? range[1])];
  if (last < first || last >= MEMORY_SIZE) throw new InputError(`Invalid range: ${first}-${last}`);
  for (let cell = first; cell <= last; cell++)
    session.say(`${digits(cell, 4)}: ${wordText(session.machine.readCell(cell))}`);
}

/** Reads `PLACE VALUE`. `writer` gives a way to store in the place, if there is such a place. */
function store(argument: string, writer: (place: string) => ((value: number) => void) | undefined): void {
  const [, place = '', value] = /^(\S+)\s+([+-]?\d+)$/.exec(argument) ?? [];
  const write = writer(place);
  if (!write || (place === 'J' && value.startsWith('-'))) throw invalid(argument);
  try {
    write(Number(value));
  } catch (error) {
    throw error instanceof InputError ? invalid(`${argument} (${error.message})`) : error;
  }
}

function flagSetter(flag: string, letters: string, usage: string, help: string): Entry {
  return {
    usage,
    help,
    act(session, letter) {
      if (letter.length !== 1 || !letters.includes(letter)) throw invalid(letter);
      session.machine.writeRegister(flag, letters.indexOf(letter));
    },
  };
}

/** Shows the value, or breaks the expression across two lines at its fault. */
async function showValue(session: Session, text: string): Promise<number | undefined> {
  const { evaluate } = await import('../expression.ts');
  const result = evaluate(text, session.symbols, session.pc);
  if (typeof result === 'number') {
    session.say(wordText(result));
    return result;
  }
  const { position, message } = result;
  const broken = `${text.slice(0, position)}\n${' '.repeat(position)}${text.slice(position)}`;
  session.world.err(printable(`${broken}\nEvaluation error: ${message}\n`));
  return undefined;
}

function showDecimal(session: Session, argument: string): void {
  const { words } = modelFor();
  const bytes = required(argument, 'Missing expression').replace(/^[+-]/, '').match(/\S+/g) ?? [];
  const wrong = bytes.find((byte) => !/^\d\d$/.test(byte) || Number(byte) >= words.byteSize);
  if (wrong !== undefined) throw new InputError(`Incorrect byte specification: ${wrong}`);
  if (bytes.length > 5) throw new InputError(`The expression ${argument} does not fit in a word`);
  session.say(`${argument.startsWith('-') ? '-' : '+'}${words.fromBytes(bytes.map(Number))}`);
}

export const STATE: Entries = {
  preg: { usage: `[${REGISTER_USAGE}|I]`, help: 'Show one register, the index registers, or all', act: showRegisters },
  pflags: { help: 'Show the overflow toggle and the comparison indicator', act: showFlags },
  pall: {
    help: 'Show every register and both flags',
    act(session) {
      showRegisters(session, '');
      showFlags(session);
    },
  },
  pmem: { usage: 'FROM[-TO]', help: 'Show a cell or a range of cells', act: showMemory },
  sreg: {
    usage: `${REGISTER_USAGE} VALUE`,
    help: 'Put a decimal value in a register',
    act: ({ machine }, argument) =>
      store(argument, (place) =>
        registerNamed(place) ? (value) => machine.writeRegister(`r${place}`, value) : undefined,
      ),
  },
  smem: {
    usage: 'ADDRESS VALUE',
    help: 'Put a decimal value in a cell',
    act: ({ machine }, argument) =>
      store(argument, (place) =>
        /^\d+$/.test(place) && Number(place) < MEMORY_SIZE
          ? (value) => machine.writeCell(Number(place), value)
          : undefined,
      ),
  },
  scmp: flagSetter('CI', COMPARISONS, 'L|E|G', 'Make the comparison indicator less, equal or greater'),
  sover: flagSetter('OV', TRUTHS, 'T|F', 'Turn the overflow toggle on or off'),
  psym: {
    usage: '[SYMBOL]',
    help: 'Show one symbol, or all',
    act(session, name) {
      const value = session.symbols.get(name);
      if (name === '') session.world.out(printable(symbolRows(session.symbols)));
      else session.say(value === undefined ? `${printable(name)}: symbol not defined` : wordText(value));
    },
  },
  ssym: {
    usage: 'SYMBOL WEXPR',
    help: 'Define a symbol for later expressions',
    async act(session, argument) {
      const [name, text, ...more] = required(argument, 'Missing arguments').split(/\s+/);
      if (text === undefined || more.length > 0) throw new InputError('Wrong argument number');
      const value = await showValue(session, text);
      if (value !== undefined) session.symbols.set(name, value);
    },
  },
  weval: {
    usage: 'WEXPR',
    help: 'Work out a W-value of MIXAL, such as 1(1:2),START+3(4:5)',
    act: async (session, text) => void (await showValue(session, required(text, 'Missing expression'))),
  },
  w2d: { usage: 'WORD', help: 'Give the value of a sign and two-digit bytes, such as - 01 36', act: showDecimal },
};
