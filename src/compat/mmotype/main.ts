// The `mmotype` command.
import { InputError } from '../../core/errors.ts';
import { runCommand } from '../../node/command.ts';
import { readInputFile } from '../../node/files.ts';
import { stderr, stdout } from '../../node/output.ts';
import { bytesOfString } from '../mmixal/byte-strings.ts';
import { describeObject } from './describe.ts';

const USAGE = 255;
const CANNOT_OPEN = 254;

const SYNOPSIS = 'Usage: mmotype [-s] [-v] mmofile\n';
const HELP = `${SYNOPSIS}  -s  show only the symbol table
  -v  also show every tetra of the file
Example: mmotype -s hello.mmo
`;

function mmotype(args: readonly string[]): number {
  if (args[0] === '--help') {
    stderr.write(HELP);
    return 0;
  }
  const file = args.at(-1);
  const options = args.slice(0, -1);
  if (file === undefined || options.some((option) => option !== '-s' && option !== '-v')) {
    stderr.write(SYNOPSIS);
    return USAGE;
  }
  let bytes: Uint8Array;
  try {
    bytes = readInputFile(file).bytes;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    stderr.write(`Can't open file ${file}!\n`);
    return CANNOT_OPEN;
  }
  return describeObject(bytes, {
    symbolsOnly: options.includes('-s'),
    verbose: options.includes('-v'),
    print: (line, stream) => (stream === 'stdout' ? stdout : stderr).write(bytesOfString(`${line}\n`)),
  });
}

void runCommand('mmotype', () => mmotype(process.argv.slice(2)), CANNOT_OPEN);
