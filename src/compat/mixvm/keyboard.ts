// Standard input, which holds both the commands and the lines for the typewriter. On a terminal commands are edited,
// with history and completion. From a pipe they are echoed after the prompt, as MDK does.
import { InputLines, type LineSource } from '../../machines/mix/devices/lines.ts';
import { NodeHost } from '../../node/host.ts';
import { type Completion, LineEditor } from '../../node/line-editor.ts';
import { isTerminal, stdout } from '../../node/output.ts';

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

class TerminalKeyboard implements Keyboard {
  readonly isTerminal = true;
  readonly host = new NodeHost();
  private readonly unedited = new InputLines(this.host);
  private readonly editor = new LineEditor();
  private readonly ahead = this.editor.ahead;

  readonly lines: Lines = {
    peek: () => (this.ahead.length > 0 ? { text: this.ahead[0], place: 'the typed line' } : this.unedited.peek()),
    advance: () => void (this.ahead.shift() ?? this.unedited.advance()),
  };

  async readCommand({ text, history, words }: Prompt): Promise<string | undefined> {
    const line = this.lines.peek();
    if (typeof line === 'object') {
      this.lines.advance();
      stdout.write(`${text}${line.text}\n`);
      return line.text;
    }
    const complete = (start: string): Completion => [words.filter((word) => word.startsWith(start)), start];
    if (line === 'waiting') await this.editor.edit({ prompt: text, history, complete });
    return this.ahead.shift();
  }
}

export function processKeyboard(): Keyboard {
  if (isTerminal(0)) return new TerminalKeyboard();
  const host = new NodeHost();
  return scriptKeyboard(new InputLines(host), host, (text) => stdout.write(text));
}
