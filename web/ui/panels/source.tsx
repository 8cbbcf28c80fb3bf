// The project's files as tabs, and the editor.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { bytesOf, fileNamed } from '../../../src/project/project.ts';
import { SourceEditor } from '../../editor/source-editor.ts';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { counted } from '../figures.ts';
import { download, IconButton, Tabs } from '../widgets.tsx';
import { FormulaSwitch } from './formulas.tsx';

function Editor(): JSX.Element {
  const app = useApp();
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!box.current) return;
    const editor = new SourceEditor(app, box.current);
    // The editor changes the state in the middle of its own update, when it may not be updated again.
    const update = (): void => queueMicrotask(() => editor.update());
    const ends = [app.workspace, app.language, app.runner, app.check, app.analysis, app.shell].map((state) =>
      state.subscribe(update),
    );
    editor.update();
    return () => {
      for (const end of ends) end();
      editor.destroy();
    };
  }, [app]);
  return <div class="editor" ref={box} />;
}

export function SourcePane(): JSX.Element {
  const { workspace, shell } = useApp();
  const { project, active } = useObserved(workspace);
  const file = fileNamed(project, active) ?? project.files[0];
  const roleOf = (name: string): string | undefined =>
    project.files.length === 1 ? undefined : ['main', 'linked'][Math.min(project.program.indexOf(name), 1)];
  const tools = (
    <>
      <IconButton icon="add" label="Add a file" onClick={() => shell.set({ dialog: { kind: 'new-file' } })} />
      <span class="grow" />
      <FormulaSwitch />
      <IconButton icon="picture" label="Pin a picture" onClick={() => shell.set({ dialog: { kind: 'pin' } })} />
      <IconButton icon="download" label="Download this file" onClick={() => download(file.name, bytesOf(file))} />
      <IconButton
        icon="more"
        label="Rename, link or delete this file"
        onClick={() => shell.set({ dialog: { kind: 'file' } })}
      />
    </>
  );
  return (
    <Tabs
      label="Files"
      class="source"
      tabs={project.files.map(({ name }) => ({ key: name, label: name, badge: roleOf(name) }))}
      chosen={active}
      onChoose={(name) => workspace.set({ active: name })}
      tools={tools}
    >
      {file.text === undefined ? (
        <p class="empty">
          {file.name} holds {counted(bytesOf(file).length, 'byte')} that are not text. Memory can show a program as
          instructions.
        </p>
      ) : (
        <Editor />
      )}
      <p id="editor-hint" class="unseen">
        Escape and then Tab leaves the editor. F1 explains the word at the cursor, and Control+B sets a breakpoint.
      </p>
    </Tabs>
  );
}
