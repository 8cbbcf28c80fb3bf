// The command line and the files of `mmixal`.
import { InputError } from '../../core/errors.ts';
import { stamped } from '../../machines/mmix/formats/mmo.ts';
import { readInputFile, sameFile, writeAtomically } from '../../node/files.ts';
import { stderr } from '../../node/output.ts';
import { bytesOfString, nameBytes } from './byte-strings.ts';
import { translate } from './translate.ts';

const USAGE = 255;
export const FATAL = 254;

const SYNOPSIS = 'Usage: mmixal [-x] [-l listingname] [-b buffersize] [-o objectfilename] sourcefilename\n';
const HELP = `${SYNOPSIS}  -x  reach an address that is far from every base register by extra instructions, which use $255
  -l  write a listing
  -b  accepted and not needed: source lines may have any length
  -o  name the object file; by default NAME.mms gives NAME.mmo
Example: mmixal -l hello.lst hello.mms
`;

interface Request {
  readonly source: string;
  readonly object: string;
  readonly listing?: string;
  readonly expand: boolean;
}

/** The size given with -b is checked and not used, since no line is too long. */
function parseArguments(args: readonly string[]): Request | undefined {
  const source = args.at(-1);
  const options = args.slice(0, -1);
  const names = new Map<string, string>();
  let expand = false;
  for (let option = options.shift(); option !== undefined; option = options.shift()) {
    if (option === '-x') expand = true;
    else if (option === '-o' || option === '-l') {
      const name = options.shift();
      if (name === undefined) return undefined;
      names.set(option, name);
    } else if (!/^-b\s*[-+]?\d/.test(option === '-b' ? option + options.shift() : option)) return undefined;
  }
  if (source === undefined) return undefined;
  const object = names.get('-o') || (source.endsWith('s') ? `${source.slice(0, -1)}o` : `${source}.mmo`);
  return { source, object, listing: names.get('-l') || undefined, expand };
}

/** Returns the exit status. */
export function mmixal(args: readonly string[]): number {
  if (args[0] === '--help') {
    stderr.write(HELP);
    return 0;
  }
  const request = parseArguments(args);
  if (!request) {
    stderr.write(SYNOPSIS);
    return USAGE;
  }
  const { source, expand } = request;
  let step = `open the source file ${source}`;
  try {
    const { object, listing, messages, errors } = translate(nameBytes(source), readInputFile(source).bytes, expand);
    stderr.write(bytesOfString(messages));
    const write = (what: string, name: string, bytes: Uint8Array): void => {
      step = `open the ${what} file ${name}`;
      if (sameFile(name, source)) throw new InputError('that would overwrite the source');
      writeAtomically(name, bytes);
    };
    if (object) write('object', request.object, stamped(object, Date.now() / 1000));
    if (request.listing) write('listing', request.listing, bytesOfString(listing()));
    // A status has eight bits, and 256 errors must not look like none.
    return !object ? FATAL : errors === 0 ? 0 : errors % 256 || 255;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    stderr.write(`"(nofile)", line 0 fatal error: Can't ${step}\n(${error.message})\n`);
    return FATAL;
  }
}
