// mixlab lsp
import { InputError } from '../../core/errors.ts';
import { type Command, EXIT } from '../../node/arguments.ts';
import { version } from '../../node/command.ts';
import { stderr } from '../../node/output.ts';

export const command: Command = {
  usage: '[--stdio]',
  description:
    "Serves the Language Server Protocol on standard input and output, for every machine's assembly language.\n" +
    'An editor starts it; docs/learning/editors.md shows how.',
  options: [
    { name: 'stdio', help: 'changes nothing; some editors always pass it' },
    { name: 'clientProcessId', placeholder: 'PID', help: 'end when this process does' },
  ],
  examples: ['mixlab lsp --stdio'],

  async run(args) {
    const [word] = [...args.positionals, ...args.passed];
    if (word !== undefined) throw new InputError(`lsp takes its files from the editor, so ${word} has no place here`);
    if (process.stdin.isTTY) stderr.write('mixlab lsp waits for an editor to speak to it; Ctrl-C ends it.\n');
    const { serve } = await import('./server.ts');
    serve(process.stdin, process.stdout, version());
    return EXIT.ok;
  },
};
