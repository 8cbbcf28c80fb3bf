// Pinning and unpinning change the source, but not the program, so the run goes on.
import type { Remark } from '../../../src/pictures/remarks.ts';
import { withoutRemark } from '../../../src/pictures/remarks.ts';
import { fileNamed, type Project, withFile } from '../../../src/project/project.ts';
import type { App } from '../../state/app.ts';

/** `project` must differ from the open one in comments alone, and have each statement on the same line. */
function changeComments({ runner, workspace }: App, project: Project): void {
  if (!runner.stale) runner.set({ loaded: project });
  workspace.change(project);
}

/** @throws InputError saying what is wrong with the remark. */
export async function pin(app: App, remark: Pick<Remark, 'kind' | 'text'>): Promise<void> {
  changeComments(app, await app.runner.remote.call('pinned', app.workspace.state.project, remark));
}

/** While a run or a breakpoint depends on the numbers of lines, an empty comment takes the remark's place. */
export function unpin(app: App, remark: Remark): void {
  const { workspace, runner, language } = app;
  const { project, breakpoints } = workspace.state;
  const old = fileNamed(project, remark.file)?.text;
  // The remark's place is that in the text as it was last read.
  if (old === undefined || language.state.project !== project) return;
  const keepsLines = breakpoints.length > 0 || (!runner.stale && !!runner.state.view?.furthest);
  const changed = withFile(project, { name: remark.file, text: withoutRemark(old, remark, keepsLines) });
  if (keepsLines) changeComments(app, changed);
  else workspace.change(changed);
}
