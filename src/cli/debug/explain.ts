// The command `explain`, which says what the next instruction will do.
import { InputError } from '../../core/errors.ts';
import type { DebugCommand } from './session.ts';

export const explain: DebugCommand = {
  name: 'explain',
  summary: 'say what the next instruction will do',
  details: `It uses the program's own symbols and the present values, and changes nothing. On MIX it also shows each transfer
of the instruction cycle: P is the program counter, I the instruction register, and MAR and MDR hold the address and the
word that go to and from memory.`,
  async run(session) {
    if (session.stop?.reason === 'halt') {
      if (!session.machine.resumeButton) throw new InputError('the program has halted, so no instruction is next');
      session.note('The program has halted. This is what begin would do first.');
    }
    const { explanationText } = await import('../../debug/narration/explanation.ts');
    session.say(await explanationText(session.build.definition, session.debug));
  },
};
