// Whichever dialog is open. None is part of the page's first load.
import type { JSX } from 'preact';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import { dialogOnDemand } from '../on-demand.tsx';

const DIALOGS = {
  start: dialogOnDemand(async () => (await import('../../lessons/start.tsx')).StartDialog),
  lessons: dialogOnDemand(async () => (await import('../../lessons/dialogs.tsx')).LessonsDialog),
  templates: dialogOnDemand(async () => (await import('../../lessons/dialogs.tsx')).TemplatesDialog),
  examples: dialogOnDemand(async () => (await import('./examples.tsx')).ExamplesDialog),
  programs: dialogOnDemand(async () => (await import('./programs.tsx')).ProgramsDialog),
  settings: dialogOnDemand(async () => (await import('./settings.tsx')).SettingsDialog),
  view: dialogOnDemand(async () => (await import('./view.tsx')).ViewDialog),
  share: dialogOnDemand(async () => (await import('./share.tsx')).ShareDialog),
  help: dialogOnDemand(async () => (await import('./help.tsx')).HelpDialog),
  'new-file': dialogOnDemand(async () => (await import('./files.tsx')).NewFileDialog),
  file: dialogOnDemand(async () => (await import('./files.tsx')).FileDialog),
} as const;

const Inspector = dialogOnDemand(async () => (await import('./inspector.tsx')).Inspector);
const MachineDialog = dialogOnDemand(async () => (await import('./machine.tsx')).MachineDialog);
const PinDialog = dialogOnDemand(async () => (await import('../pictures/pin-dialog.tsx')).PinDialog);
const TeachingDialog = dialogOnDemand(async () => (await import('./teaching.tsx')).TeachingDialog);

export function Dialogs(): JSX.Element | null {
  const { dialog } = useObserved(useApp().shell);
  if (!dialog) return null;
  if (dialog.kind === 'inspector') return <Inspector target={dialog.target} near={dialog.near} />;
  if (dialog.kind === 'machine') return <MachineDialog machine={dialog.machine} />;
  if (dialog.kind === 'pin') return <PinDialog target={dialog.target} />;
  if ('spec' in dialog) return <TeachingDialog dialog={dialog} />;
  const Dialog = DIALOGS[dialog.kind];
  return <Dialog />;
}
