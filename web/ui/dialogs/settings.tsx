// All that decides how the program is assembled and run.
import type { JSX } from 'preact';
import { radixName } from '../../../src/core/radix.ts';
import { assignments, type Setting, type SettingInfo } from '../../../src/core/settings.ts';
import { joinWords, splitWords } from '../../project/words.ts';
import { useApp } from '../../state/app.ts';
import { settingLabel } from '../header.tsx';
import { Field, Form, Modal } from '../widgets.tsx';

function SettingField({ info, value }: { info: SettingInfo; value: Setting | undefined }): JSX.Element {
  const name = `setting:${info.key}`;
  const text = typeof value === 'object' ? joinWords(value) : String(value ?? '');
  return (
    <Field label={settingLabel(info)} help={info.help}>
      {info.kind === 'flag' ? (
        <input type="checkbox" name={name} defaultChecked={value === true} />
      ) : info.choices ? (
        <select name={name}>
          {['', ...info.choices].map((choice) => (
            <option key={choice} value={choice} selected={choice === text}>
              {choice || 'default'}
            </option>
          ))}
        </select>
      ) : (
        <input
          name={name}
          pattern={info.kind === 'integer' ? '[0-9]+' : undefined}
          placeholder={info.placeholder}
          defaultValue={text}
        />
      )}
    </Field>
  );
}

function settingOf({ kind }: SettingInfo, text: string): Setting {
  return kind === 'flag' ? true : kind === 'integer' ? Number(text) : kind === 'list' ? splitWords(text) : text;
}

const assignmentsText = (values: Readonly<Record<string, string>> = {}): string =>
  joinWords(Object.entries(values).map((pair) => pair.join('=')));

export function SettingsDialog(): JSX.Element {
  const { workspace, shell, entry } = useApp();
  const { project } = workspace.state;
  const infos = entry.settings.filter(({ stage }) => stage !== 'write');
  const numbers = entry.radix ? `; numbers are ${radixName(entry.radix)}` : '';
  const apply = (fields: Readonly<Record<string, string>>): void => {
    const given = infos.filter(({ key }) => fields[`setting:${key}`]?.trim());
    workspace.change({
      ...workspace.state.project,
      name: fields.name.trim() || project.name,
      settings: Object.fromEntries(given.map((info) => [info.key, settingOf(info, fields[`setting:${info.key}`])])),
      defines: assignments('a definition', splitWords(fields.defines)),
      start: fields.start.trim() || undefined,
      set: fields.set.trim() ? assignments('a preset', splitWords(fields.set)) : undefined,
      arguments: splitWords(fields.arguments ?? ''),
    });
    shell.set({ dialog: undefined });
  };
  return (
    <Modal title="Settings">
      <Form class="fields" onSubmit={apply}>
        <Field label="Name">
          <input name="name" defaultValue={project.name} />
        </Field>
        <Field label="Definitions" help="new values for constants that the source defines">
          <input name="defines" placeholder="NAME=VALUE" defaultValue={assignmentsText(project.defines)} />
        </Field>
        <Field label="Start at" help={`an address or a label, in place of the program's entry${numbers}`}>
          <input name="start" defaultValue={project.start} />
        </Field>
        <Field label="Presets" help={`values for registers and cells, before the run${numbers}`}>
          <input name="set" placeholder="NAME=VALUE" defaultValue={assignmentsText(project.set)} />
        </Field>
        {entry.takesArguments && (
          <Field label="Arguments" help="the program's command line; quotes keep blanks in a word">
            <input name="arguments" defaultValue={joinWords(project.arguments)} />
          </Field>
        )}
        {infos.map((info) => (
          <SettingField key={info.key} info={info} value={project.settings[info.key]} />
        ))}
        <button type="submit" class="primary">
          Apply
        </button>
      </Form>
    </Modal>
  );
}
