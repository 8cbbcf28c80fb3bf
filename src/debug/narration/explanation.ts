// What `explain` answers, in the terminal and in an editor: the sentence, and below it how the machine goes about it.
import type { AnyMachine } from '../../core/definition.ts';
import type { Explanation, Machine } from '../../core/machine.ts';
import { printable } from '../../core/source.ts';
import { formatTable } from '../../core/table.ts';
import type { Debugger } from '../debugger.ts';
import { unlessRefused } from '../names.ts';
import { addressText } from '../wording.ts';
import { Narrator } from './narrator.ts';

/** The instruction cycle, or on a machine that does not show that, the parts of the encoding. Then comes the cost. */
function phasesOf(definition: AnyMachine, machine: Machine): Explanation['phases'] {
  const { mnemonic, encoding = [] } = unlessRefused(() => machine.decode(machine.pc)) ?? {};
  const rows = definition.operations(machine.program);
  const row = rows.find((operation) => operation.mnemonic.toUpperCase() === mnemonic?.toUpperCase());
  const parts = { name: 'Encoding', transfers: encoding.map(({ name, text }) => ({ text: name, value: text })) };
  return [
    ...(machine.explain?.().phases ?? [parts]),
    { name: 'Cost', transfers: row?.cost ? [{ text: row.cost }] : [] },
  ];
}

export async function explanationText(definition: AnyMachine, debug: Debugger): Promise<string> {
  const { machine } = debug;
  const sentence = (await Narrator.of(definition, debug)).sentence();
  const text = unlessRefused(() => machine.decode(machine.pc).text) ?? 'there is no memory';
  const rows = phasesOf(definition, machine).flatMap(({ name, transfers }) =>
    transfers.map(({ text, value = '' }, i) => [i === 0 ? name : '', text, value]),
  );
  const head = `At ${addressText(machine, machine.pc)}, ${printable(text)}:\n  ${sentence}\n`;
  return head + (rows.length > 0 ? `\n${printable(formatTable(rows, '', '  '))}` : '');
}
