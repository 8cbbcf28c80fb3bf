// A card reader and a line printer, in plain text. A machine turns their lines into its own character code.
import { expandTabs } from '../../core/diagnostic.ts';
import { type Host, peekInput } from '../../core/host.ts';
import { decodeBytes, encodeText } from '../../core/source.ts';
import { Fault } from '../processor/processor.ts';

/** Why a machine stops when the next card has not come yet. */
export const AWAITS_CARD = { reason: 'input', message: 'waiting for a card' } as const;

const LINE_FEED = 10;
/** Input without line ends is cut into cards of this many bytes. */
const MAX_LINE_BYTES = 65536;

interface Card {
  readonly text: string;
  /** The reader's position once it has been read. */
  readonly next: number;
}

/** Its cards are the lines of standard input, unless it is given a deck. List it among the `parts` of the layout. */
export class CardReader {
  cardsRead = 0;
  /** In the deck, or in bytes of the input. */
  private position = 0;
  private readonly host: Host | undefined;
  private readonly deck: readonly string[] | undefined;

  constructor(host: Host | undefined, deck?: readonly string[]) {
    this.host = host;
    this.deck = deck;
  }

  /** Whether it is known yet what the next card is, or that there is none. */
  get ready(): boolean {
    return this.peek() !== undefined;
  }

  /**
   * The next card, with blanks for its tabs and without its line end. Nothing when there are no more.
   * A card that a person has typed is asked for again if `objection` finds something wrong with it.
   * @throws Fault, having read no card, unless it is `ready`.
   */
  read(objection?: (text: string) => string | undefined): string | undefined {
    for (;;) {
      const card = this.peek();
      if (!card) throw new Fault(AWAITS_CARD.message, AWAITS_CARD);
      if (card === 'end') return undefined;
      const host = this.deck ? undefined : this.host;
      const reason = objection?.(card.text);
      const isRefused = reason !== undefined && host?.askAgain?.(this.position, reason);
      this.position = card.next;
      host?.release?.(card.next);
      if (isRefused) continue;
      this.cardsRead++;
      return expandTabs(card.text);
    }
  }

  private peek(): Card | 'end' | undefined {
    const { deck, host, position } = this;
    if (deck) return position < deck.length ? { text: deck[position], next: position + 1 } : 'end';
    const line = host ? peekInput(host, position, MAX_LINE_BYTES, LINE_FEED) : new Uint8Array();
    if (!line) return undefined;
    const text = decodeBytes(line).text.replace(/\r?\n?$/, '');
    return line.length === 0 ? 'end' : { text, next: position + line.length };
  }
}

/** Prints a line without the blanks at its end, and then moves the paper as `motion` says. */
export function printLine(host: Host | undefined, unit: number, text: string, motion: string = '\n'): void {
  let end = text.length;
  while (text[end - 1] === ' ') end--;
  host?.output(encodeText(text.slice(0, end) + motion), 'stdout', unit);
}
