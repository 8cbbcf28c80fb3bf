// The page's side of the language service: what the assembler last made of the project.
import { fileNamed, type Project } from '../../src/project/project.ts';
import { type Excerpt, excerptAround, sameExcerpt } from '../excerpt.ts';
import { messageOf, Remote } from '../rpc.ts';
import type { LanguageService, SourceReport } from '../worker/language-service.ts';
import { Observable } from './observable.ts';
import type { Workspace } from './workspace.ts';

interface LanguageState {
  readonly report?: SourceReport;
  /** What `report` is about. */
  readonly project?: Project;
  readonly excerpt?: Excerpt;
  /** Why there is no report. */
  readonly problem?: string;
}

/** In characters. A longer file is assembled again only at a pause in the typing, since that holds up the next time. */
const LONG_TEXT = 200_000;
const PAUSE_MS = 250;

export class Language extends Observable<LanguageState> {
  readonly remote = new Remote<LanguageService>('language');
  private readonly workspace: Workspace;
  private request: Promise<void> | undefined;
  private line = 1;

  constructor(workspace: Workspace) {
    super({});
    this.workspace = workspace;
    workspace.subscribe(() => void this.refresh());
    void this.refresh();
  }

  /** Whether the report is about the text now in the editor. */
  get current(): boolean {
    const { project, active } = this.workspace.state;
    return this.state.project === project && this.state.excerpt?.file === active;
  }

  /** The editor has this line in view. */
  lookAt(line: number): void {
    this.line = line;
    void this.refresh();
  }

  /** Resolves when the report is current. There is one request at a time, so quick typing never builds up a queue. */
  async refresh(): Promise<void> {
    for (;;) {
      const { project, active: file } = this.workspace.state;
      const excerpt = excerptAround({ file, line: this.line });
      if (this.current && sameExcerpt(this.state.excerpt, excerpt)) return;
      this.request ??= this.ask(project, excerpt).finally(() => {
        this.request = undefined;
      });
      await this.request;
    }
  }

  private async ask(project: Project, excerpt: Excerpt): Promise<void> {
    const isLong = (fileNamed(project, excerpt.file)?.text?.length ?? 0) > LONG_TEXT;
    if (isLong && this.state.project && !this.current) {
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      if (project !== this.workspace.state.project) return;
    }
    const outcome = await this.remote.call('report', project, excerpt).then(
      (report) => ({ report, problem: undefined }),
      (error: unknown) => ({ report: undefined, problem: messageOf(error) }),
    );
    this.set({ ...outcome, project, excerpt });
  }
}
