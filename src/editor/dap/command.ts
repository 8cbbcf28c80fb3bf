// mixlab dap
import { InputError } from '../../core/errors.ts';
import { type Command, EXIT } from '../../node/arguments.ts';
import { isTerminal, Output, stderr } from '../../node/output.ts';
import { requestsOf } from './requests.ts';
import { Session } from './session.ts';

export const command: Command = {
  usage: '',
  description: `Speaks the Debug Adapter Protocol on standard input and output. An editor starts it, and names the program in its
launch request. docs/learning/vscode.md has the attributes of that request, and the set-up for each editor.`,
  options: [{ name: 'stdio', help: 'changes nothing; some editors pass it' }],
  examples: ['mixlab dap'],

  async run({ positionals: [word] }) {
    if (word !== undefined)
      throw new InputError(`dap takes no file: the editor names the program. In a terminal, try mixlab debug ${word}`);
    if (isTerminal(0))
      stderr.write('mixlab dap is for an editor to start, and now waits for its requests. Ctrl-C ends it.\n');
    Output.flush();
    const session = new Session();
    await session.channel.serve(requestsOf(session));
    await session.end();
    return EXIT.ok;
  },
};
