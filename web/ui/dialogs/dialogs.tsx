// Whichever dialog is open.
import type { JSX } from 'preact';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { ExamplesDialog } from './examples.tsx';
import { FileDialog, NewFileDialog } from './files.tsx';
import { HelpDialog } from './help.tsx';
import { Inspector } from './inspector.tsx';
import { ProgramsDialog } from './programs.tsx';
import { SettingsDialog } from './settings.tsx';
import { ShareDialog } from './share.tsx';

const DIALOGS = {
  examples: ExamplesDialog,
  programs: ProgramsDialog,
  settings: SettingsDialog,
  share: ShareDialog,
  help: HelpDialog,
  'new-file': NewFileDialog,
  file: FileDialog,
} as const;

export function Dialogs(): JSX.Element | null {
  const { dialog } = useObserved(useApp().shell);
  if (!dialog) return null;
  if (dialog.kind === 'inspector') return <Inspector target={dialog.target} near={dialog.near} />;
  const Dialog = DIALOGS[dialog.kind];
  return <Dialog />;
}
