// Reads Markdown, as GitHub writes it, into tokens. It uses nothing of the page, so the build can read the manual with it.
import { Marked, type MarkedToken, type Token, type Tokens } from 'marked';

const absent = (): undefined => undefined;

/** HTML is not read at all, so that it stays text, and the Markdown around it is still Markdown. */
const NO_HTML = { html: absent, tag: absent };

/** In a plain text, `a*b*c`, `T[i](1:3)`, `\n` and a line that starts with `> 0` mean what they say. */
const NO_MARKUP = {
  ...{ emStrong: absent, del: absent, escape: absent, link: absent, reflink: absent, def: absent },
  ...{ blockquote: absent, heading: absent, lheading: absent, hr: absent },
};

const markdown = new Marked({ tokenizer: NO_HTML });
const plainText = new Marked({ tokenizer: { ...NO_HTML, ...NO_MARKUP } });

/** No extension is in use, so there are no tokens but the parser's own. */
export const known = (tokens: readonly Token[] = []): readonly MarkedToken[] => tokens as readonly MarkedToken[];

/** Of a `plain` text, only the paragraphs, lists, tables, code and addresses are read. */
export const readMarkdown = (text: string, plain = false): readonly MarkedToken[] =>
  known((plain ? plainText : markdown).lexer(text));

const ENTITIES = new Map(
  Object.entries({
    ...{ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0', ndash: '–', mdash: '—', hellip: '…' },
    ...{ minus: '−', times: '×', divide: '÷', plusmn: '±', le: '≤', ge: '≥', ne: '≠', larr: '←', rarr: '→' },
  }),
);

/** The parser has put in the characters that are given by number. */
export const withEntities = (text: string): string =>
  text.replace(/&([a-z]+);/g, (whole, name: string) => ENTITIES.get(name) ?? whole);

/** The words of some tokens, without their markup. */
export function wordsOf(tokens: readonly Token[]): string {
  const words = (token: MarkedToken): string => {
    if (token.type === 'list') return token.items.map(words).join(' ');
    if (token.type === 'table')
      return [token.header, ...token.rows].flatMap((row) => row.map((cell) => wordsOf(cell.tokens))).join(' ');
    if ('tokens' in token && token.tokens) return wordsOf(token.tokens);
    if (token.type === 'text') return withEntities(token.text);
    return 'text' in token ? token.text : ' ';
  };
  return known(tokens).map(words).join('');
}

/** The anchor that GitHub gives each heading. A repeated one gets -1, -2 and so on. */
export function anchorsOf(tokens: readonly Token[]): Map<Tokens.Heading, string> {
  const anchors = new Map<Tokens.Heading, string>();
  const taken = new Set<string>();
  markdown.walkTokens([...tokens], (any) => {
    const [token] = known([any]);
    if (token.type !== 'heading') return;
    const stem = wordsOf(token.tokens)
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{Nd}\p{Pc} -]/gu, '')
      .replaceAll(' ', '-');
    let anchor = stem;
    for (let repeat = 1; taken.has(anchor); repeat++) anchor = `${stem}-${repeat}`;
    taken.add(anchor);
    anchors.set(token, anchor);
  });
  return anchors;
}

/** An address on the web or of mail, or a place in the IDE such as `#manual=machines/mix`. */
export const isSafeLink = (href: string): boolean => /^(https?:\/\/|mailto:|#[a-z]+=)/i.test(href);
