// Adding a file to the project, and changing a file's name and its part in the program.
import type { JSX } from 'preact';
import { checkFileName, freeName, withFile, withMainFile, withoutFile } from '../../../src/project/project.ts';
import { readPicked, useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { FilePicker, Form, Modal } from '../widgets.tsx';

export function NewFileDialog(): JSX.Element {
  const app = useApp();
  const { workspace, shell } = app;
  const { project } = workspace.state;
  const taken = project.files.map(({ name }) => name);
  const create = (fields: Readonly<Record<string, string>>): void => {
    const name = fields.name.trim();
    checkFileName(workspace.state.project, name);
    workspace.change(withFile(workspace.state.project, { name, text: '' }), name);
    shell.set({ dialog: undefined });
  };
  const upload = async (files: File[]): Promise<void> => {
    shell.set({ dialog: undefined });
    app.addFiles(await Promise.all(files.map(readPicked)));
  };
  return (
    <Modal title="Add a file">
      <Form onSubmit={create}>
        <input
          class="grow"
          name="name"
          aria-label="Name"
          data-first
          defaultValue={freeName(`untitled${app.entry.extensions[0]}`, taken)}
        />
        <button type="submit" class="primary">
          Create
        </button>
        <FilePicker label="Upload…" multiple onPick={upload} />
      </Form>
      <p class="faint">A program can include, read or be linked with the files beside it.</p>
    </Modal>
  );
}

export function FileDialog(): JSX.Element {
  const { workspace, shell } = useApp();
  const { project, active: name } = useObserved(workspace);
  const place = project.program.indexOf(name);
  const others = project.program.filter((other) => other !== name);
  const close = (): void => shell.set({ dialog: undefined });
  const rename = (fields: Readonly<Record<string, string>>): void => {
    const to = fields.name.trim();
    if (to !== name) workspace.rename(name, to);
    close();
  };
  const setProgram = (program: readonly string[]): void => workspace.change({ ...project, program });
  const remove = (): void => {
    if (!confirm(`Delete ${name} for good?`)) return;
    workspace.change(withoutFile(project, name));
    close();
  };
  const parts = [
    ['The main file', place === 0, () => workspace.change(withMainFile(project, name))],
    ['Linked or loaded with the main file', place > 0, () => setProgram([...others, name])],
    ['Data, an included file or a spec', place < 0, () => setProgram(others)],
  ] as const;
  return (
    <Modal title={name}>
      <Form onSubmit={rename}>
        <input class="grow" name="name" aria-label="Name" data-first defaultValue={name} />
        <button type="submit">Rename</button>
        <button type="button" disabled={place === 0} onClick={remove}>
          Delete
        </button>
      </Form>
      <fieldset disabled={place === 0}>
        <legend>Its part in the program</legend>
        {parts.map(([label, checked, choose]) => (
          <label key={label} class="check">
            <input type="radio" name="part" checked={checked} onChange={choose} />
            {label}
          </label>
        ))}
      </fieldset>
    </Modal>
  );
}
