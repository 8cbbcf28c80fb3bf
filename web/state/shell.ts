// The state of the page around the program: notices, the open dialog, and the chosen tabs.
import { messageOf } from '../rpc.ts';
import type { SIDES, TOOLS } from '../ui/tabs.ts';
import type { Target } from '../view.ts';
import { Observable } from './observable.ts';

export type ToolTab = keyof typeof TOOLS;
export type StateTab = keyof typeof SIDES;

/** `spec` is the name of one of the project's files. */
export type ExerciseDialog =
  | { readonly kind: 'hand-in' | 'teacher'; readonly spec: string }
  | { readonly kind: 'class'; readonly spec: string; readonly archive: File };

export type Dialog =
  | { readonly kind: 'start' | 'lessons' | 'templates' }
  | ExerciseDialog
  | { readonly kind: 'examples' | 'view' | 'programs' | 'settings' | 'share' | 'help' | 'new-file' | 'file' }
  | { readonly kind: 'machine'; readonly machine: string }
  | { readonly kind: 'pin'; readonly target?: Target }
  | { readonly kind: 'inspector'; readonly target: Target; readonly near: DOMRect };

export interface Notice {
  readonly text: string;
  readonly tone: 'error' | 'note';
}

/** What the user has entered for an analysis: the texts of `--in`, `--fill` and `--vary`. */
export interface Study {
  readonly within?: string;
  readonly fill?: string;
  readonly vary?: string;
}

interface ShellState {
  readonly study?: Study;
  /** Whether the counts beside the source are formulas. */
  readonly showsFormulas?: boolean;
  readonly notices: readonly Notice[];
  readonly dialog?: Dialog;
  readonly tool: ToolTab;
  readonly side: StateTab;
  /** The key in GUIDES of what the guide column shows, if it is open. */
  readonly guide?: string;
  /** What the column showed before the manual, and shows again when that is closed. */
  readonly coveredGuide?: string;
  /** The places in the manual that have been visited, with the one in view last. */
  readonly manualTrail: readonly string[];
  /** What the user has entered for a sweep. */
  readonly variation?: { readonly symbol: string; readonly values?: string };
}

const MOST_NOTICES = 3;

export class Shell extends Observable<ShellState> {
  constructor() {
    super({ notices: [], manualTrail: [], tool: 'console', side: 'memory' });
  }

  /** It stays until it is dismissed. */
  tell(text: string, tone: Notice['tone'] = 'note'): void {
    const others = this.state.notices.filter((notice) => notice.text !== text);
    this.set({ notices: [...others, { text, tone }].slice(-MOST_NOTICES) });
  }

  dismiss(notice: Notice): void {
    this.set({ notices: this.state.notices.filter((other) => other !== notice) });
  }

  /** Runs an action, and makes a notice of its failure. */
  async attempt(action: () => unknown): Promise<void> {
    try {
      await action();
    } catch (error) {
      this.tell(messageOf(error), 'error');
    }
  }
}
