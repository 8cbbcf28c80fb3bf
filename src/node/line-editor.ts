// Typing a line at a terminal, with editing, history and completion. The editor lives for one prompt, so that programs
// and shells find the terminal in its usual mode.
import { Output } from './output.ts';

/** The candidates, and the end of the line that they would replace. */
export type Completion = [candidates: string[], start: string];

export interface EditOptions {
  readonly prompt: string;
  /** Oldest first. */
  readonly history?: readonly string[];
  readonly complete?: (line: string) => Completion;
  /** Where the line is shown; standard output by default. */
  readonly stream?: 'stdout' | 'stderr';
  /** What Ctrl-C does after dropping the line; by default the prompt comes again. */
  readonly interrupt?: () => void;
  /** Ends the editing, without a line. */
  readonly signal?: AbortSignal;
}

export class LineEditor {
  /** The lines that have been entered and not yet taken: more than one if they were pasted or typed ahead. */
  readonly ahead: string[] = [];
  private unfinished = '';

  /** Waits until `ahead` has a line, or the user types Ctrl-D. */
  async edit({ prompt, history = [], complete, stream = 'stdout', interrupt, signal }: EditOptions): Promise<void> {
    Output.flush();
    const { createInterface } = await import('node:readline');
    const [input, output] = [process.stdin, process[stream]];
    if (input.readableEnded || input.destroyed) return;
    input.ref();
    const editor = createInterface({
      input,
      output,
      prompt,
      history: history.toReversed(),
      historySize: history.length + 1,
      completer: complete,
      signal,
    });
    await new Promise<void>((resolve) => {
      editor.on('close', resolve).on('line', (line) => {
        this.ahead.push(line);
        resolve();
      });
      editor.on('SIGINT', () => {
        editor.write(null, { ctrl: true, name: 'e' });
        output.write('^C\n');
        if (interrupt) editor.setPrompt('');
        editor.write(null, { ctrl: true, name: 'u' });
        interrupt?.();
      });
      // Coming back from Ctrl-Z leaves the input paused.
      editor.on('SIGCONT', () => editor.prompt(true));
      editor.prompt();
      editor.write(this.unfinished);
    });
    this.unfinished = editor.line ?? '';
    if (this.unfinished !== '' && this.ahead.length > 0) output.write('\r\x1b[K');
    editor.close();
  }
}
