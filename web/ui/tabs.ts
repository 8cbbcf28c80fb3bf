// The tabs of the tool pane and of the side pane, in the order shown, and what the guide column can hold. Only the code
// of the first tab of each pane is part of the page's first load.
import type { ComponentType } from 'preact';
import type { App } from '../state/app.ts';
import { problemsOf } from '../state/problems.ts';
import type { MachineView } from '../view.ts';
import { onDemand } from './on-demand.tsx';
import { ConsolePanel, InputPanel } from './panels/console.tsx';
import { MemoryPanel } from './panels/memory.tsx';

interface TabOptions {
  /** Whether the program has a use for it. Without this, every program has. */
  readonly when?: (view: MachineView | undefined, app: App) => unknown;
  /** Whether it stays while it is chosen, although the use for it has gone, as after a restart. */
  readonly stays?: boolean;
  /** Whether a beginner can do without it, so that it waits behind More. */
  readonly advanced?: (app: App) => boolean;
  readonly badge?: (app: App) => number | string | undefined;
}

export interface PaneTab extends TabOptions {
  readonly label: string;
  readonly Panel: ComponentType;
}

function tab(label: string, load: () => Promise<ComponentType>, options?: TabOptions): PaneTab {
  return { label, Panel: onDemand(load), ...options };
}

const shownAtOnce = (label: string, Panel: ComponentType): PaneTab => ({ label, Panel });

const hasNoSpec = ({ spec }: App): boolean => spec === undefined;
const advanced = (): boolean => true;

export const TOOLS = {
  console: { ...shownAtOnce('Console', ConsolePanel), badge: ({ news }: App) => news.badge('console') },
  screen: tab('Screen', async () => (await import('./panels/screen.tsx')).ScreenPanel, {
    when: (view) => view?.screen,
    stays: true,
    badge: ({ news }) => news.badge('screen'),
  }),
  input: shownAtOnce('Input', InputPanel),
  devices: tab('Devices', async () => (await import('./panels/devices.tsx')).DevicesPanel, {
    when: (view) => view?.devices.length || view?.written.length,
    stays: true,
    badge: ({ news }) => news.badge('devices'),
  }),
  problems: tab('Problems', async () => (await import('./panels/problems.tsx')).ProblemsPanel, {
    badge: (app) => problemsOf(app).length,
  }),
  history: tab('History', async () => (await import('./panels/history.tsx')).HistoryPanel),
  profile: tab('Profile', async () => (await import('./panels/profile.tsx')).ProfilePanel, { advanced }),
  timing: tab('Timing', async () => (await import('./panels/timing.tsx')).TimingPanel, {
    when: (_, { entry }) => entry.settings.some(({ keepsTiming }) => keepsTiming),
  }),
  analysis: tab('Analysis', async () => (await import('./panels/analysis.tsx')).AnalysisPanel, { advanced }),
  sweep: tab('Sweep', async () => (await import('./panels/sweep.tsx')).SweepPanel, { advanced }),
  exercise: tab('Exercise', async () => (await import('./panels/exercise.tsx')).ExercisePanel, { advanced: hasNoSpec }),
};

export const SIDES = {
  memory: shownAtOnce('Memory', MemoryPanel),
  words: tab('Stack', async () => (await import('./panels/stack-words.tsx')).StackWordsPanel, {
    when: (view) => view?.hasStackWords,
  }),
  stack: tab('Call stack', async () => (await import('./panels/stack.tsx')).StackPanel),
  cycle: tab('Cycle', async () => (await import('./panels/cycle.tsx')).CyclePanel, {
    when: (view) => view?.explanation,
  }),
  breakpoints: tab('Breakpoints', async () => (await import('./panels/breakpoints.tsx')).BreakpointsPanel, {
    badge: ({ workspace, runner }) =>
      workspace.state.breakpoints.length + (runner.state.view?.points.watches.length ?? 0),
  }),
  pages: tab('Page table', async () => (await import('./panels/pages.tsx')).PagesPanel, {
    when: (view) => view?.translates,
  }),
};

/** The guide column shows the one that the shell's `guide` names, under its label. */
export const GUIDES: Readonly<Record<string, PaneTab>> = {
  lesson: tab('Lesson', async () => (await import('../lessons/lesson.tsx')).LessonPanel),
  manual: tab('Manual', async () => (await import('../manual/manual.tsx')).ManualPanel),
};
