// A form that pins a picture, by writing its remark.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useApp } from '../../state/app.ts';
import type { Target } from '../../view.ts';
import { useAwaited } from '../awaited.ts';
import { Failure, Field, Form, Modal } from '../widgets.tsx';
import { pin } from './pinning.ts';

const KINDS = { table: 'Cells', bars: 'Bars', list: 'Linked list', tree: 'Tree' } as const;
type Kind = keyof typeof KINDS;

/** The fields of the form are named as the clauses are. */
function remarkText({ subject, isNode, kind: _, ...clauses }: Readonly<Record<string, string>>): string {
  const given = Object.entries(clauses).filter(([, text]) => text.trim() !== '');
  const words = given.map(([word, text]) => `${word} ${text.replaceAll(',', ' ').trim().replace(/\s+/g, ' ')}`);
  return [(isNode ? '&' : '') + subject.trim(), ...words].join(', ');
}

function Choice({ name, choices }: { name: string; choices: readonly string[] }): JSX.Element {
  return (
    <select name={name}>
      <option value="">as the source has it</option>
      {choices.map((choice) => (
        <option key={choice}>{choice}</option>
      ))}
    </select>
  );
}

export function PinDialog({ target }: { target?: Target }): JSX.Element | null {
  const app = useApp();
  const [kind, setKind] = useState<Kind>('table');
  const { value: choices, problem } = useAwaited(() => app.runner.remote.call('pinChoices', target), [target]);
  if (!choices) {
    return problem ? (
      <Modal title="Pin a picture">
        <Failure>{problem}</Failure>
      </Modal>
    ) : null;
  }
  const isTable = kind === 'table' || kind === 'bars';
  const submit = async (fields: Readonly<Record<string, string>>): Promise<void> => {
    await pin(app, { kind, text: remarkText(fields) });
    app.shell.set({ dialog: undefined });
  };
  return (
    <Modal title="Pin a picture">
      <Form class="fields" onSubmit={submit}>
        <fieldset class="picture-kinds">
          <legend class="unseen">Draw as</legend>
          {(Object.keys(KINDS) as Kind[]).map((own) => (
            <label key={own}>
              <input type="radio" name="kind" checked={own === kind} onChange={() => setKind(own)} /> {KINDS[own]}
            </label>
          ))}
        </fieldset>
        <Field
          label={isTable ? 'First item' : kind === 'list' ? 'Head' : 'Root'}
          help={
            isTable
              ? 'Its label or its address, such as X+1.'
              : 'The cell or the register that points to the first node.'
          }
        >
          <input class="code" name="subject" list="pin-names" data-first required defaultValue={choices.subject} />
        </Field>
        {isTable ? (
          <div key="table" class="fields">
            <Field label="Length" help="A number, a symbol or a register. If it is left empty, the source tells.">
              <input class="code" name="length" list="pin-constants" />
            </Field>
            {choices.hasBytes && (
              <Field label="Bytes each">
                <Choice name="size" choices={['1', '2', '4', '8']} />
              </Field>
            )}
          </div>
        ) : (
          <div key={kind} class="fields">
            <Field label="Is a node" help="The head is itself the first node.">
              <input type="checkbox" name="isNode" />
            </Field>
            <Field
              label={kind === 'list' ? 'Link' : 'Links'}
              help={
                kind === 'list'
                  ? 'Its name or its offset, such as LINK. Of two, the one that leads back comes first.'
                  : 'The left and the right one, such as LLINK RLINK.'
              }
            >
              <input class="code" name={kind === 'list' ? 'link' : 'links'} list="pin-constants" />
            </Field>
            <Field label="Other fields" help="Those to show in each node, such as INFO.">
              <input class="code" name="fields" list="pin-constants" />
            </Field>
          </div>
        )}
        <Field label="Values">
          <Choice name="as" choices={['decimal', 'signed', 'unsigned', 'hex', 'characters', 'float']} />
        </Field>
        <Field label="Pointers" help="Registers or cells. If it is left empty, those that the program uses are shown.">
          <input class="code" name="pointers" />
        </Field>
        {Object.entries({ names: [...choices.labels, ...choices.constants], constants: choices.constants }).map(
          ([id, names]) => (
            <datalist key={id} id={`pin-${id}`}>
              {names.map((name) => (
                <option key={name} value={name} />
              ))}
            </datalist>
          ),
        )}
        <p class="faint">This adds a comment to the end of the program, so the picture is saved and shared with it.</p>
        <button type="submit" class="primary">
          Pin
        </button>
      </Form>
    </Modal>
  );
}
