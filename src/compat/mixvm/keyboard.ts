// Standard input, which holds both the commands and the lines for the typewriter. On a terminal commands are edited,
// with history and completion. From a pipe they are echoed after the prompt, as MDK does.
import { InputLines, type LineSource } from '../../machines/mix/devices/lines.ts';
import { NodeHost } from '../../node/host.ts';
import { isTerminal, Output, stdout } from '../../node/output.ts';

export interface Prompt {
  readonly text: string;
  /** Oldest first. */
  readonly history: readonly string[];
  /** What Tab completes at the start of a line. */
  readonly words: readonly string[];
}

export type Lines = Pick<LineSource, 'peek' | 'advance'>;

export interface Keyboard {
  readonly isTerminal: boolean;
  /** For the typewriter. */
  readonly lines: Lines;
  /** Waits for more, when `lines` has none yet. */
  readonly host: NodeHost;
  /** Nothing at the end of input. */
  readCommand(prompt: Prompt): Promise<string | undefined>;
}

export function scriptKeyboard(lines: Lines, host: NodeHost, echo: (text: string) => void): Keyboard {
  return {
    isTerminal: false,
    lines,
    host,
    async readCommand({ text }) {
      echo(text);
      let line = lines.peek();
      for (; line === 'waiting'; line = lines.peek()) await host.awaitInput(new Promise(() => {}));
      if (line === 'ended') return undefined;
      lines.advance();
      echo(`${line.text}\n`);
      return line.text;
    },
  };
}

/** The editor lives for one prompt, so that programs and shells find the terminal in its usual mode. */
class TerminalKeyboard implements Keyboard {
  readonly isTerminal = true;
  readonly host = new NodeHost();
  private readonly unedited = new InputLines(this.host);
  /** Lines that were pasted or typed ahead, and the start of one more. */
  private readonly ahead: string[] = [];
  private unfinished = '';

  readonly lines: Lines = {
    peek: () => (this.ahead.length > 0 ? { text: this.ahead[0], place: 'the typed line' } : this.unedited.peek()),
    advance: () => void (this.ahead.shift() ?? this.unedited.advance()),
  };

  async readCommand(prompt: Prompt): Promise<string | undefined> {
    const line = this.lines.peek();
    if (typeof line === 'object') {
      this.lines.advance();
      stdout.write(`${prompt.text}${line.text}\n`);
      return line.text;
    }
    if (line === 'waiting') await this.edit(prompt);
    return this.ahead.shift();
  }

  private async edit({ text, history, words }: Prompt): Promise<void> {
    Output.flush();
    const { createInterface } = await import('node:readline');
    process.stdin.ref();
    const editor = createInterface({
      input: process.stdin,
      output: process.stdout,
      prompt: text,
      history: [...history].reverse(),
      historySize: history.length + 1,
      completer: (start: string) => [words.filter((word) => word.startsWith(start)), start],
    });
    await new Promise<void>((resolve) => {
      editor.on('close', resolve).on('line', (line) => {
        this.ahead.push(line);
        resolve();
      });
      editor.on('SIGINT', () => {
        editor.write(null, { ctrl: true, name: 'e' });
        process.stdout.write('^C\n');
        editor.write(null, { ctrl: true, name: 'u' });
      });
      // Coming back from Ctrl-Z leaves the input paused.
      editor.on('SIGCONT', () => editor.prompt(true));
      editor.prompt();
      editor.write(this.unfinished);
    });
    this.unfinished = editor.line;
    if (this.unfinished !== '' && this.ahead.length > 0) process.stdout.write('\r\x1b[K');
    editor.close();
  }
}

export function processKeyboard(): Keyboard {
  if (isTerminal(0)) return new TerminalKeyboard();
  const host = new NodeHost();
  return scriptKeyboard(new InputLines(host), host, (text) => stdout.write(text));
}
