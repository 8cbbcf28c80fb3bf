// Searching the manual: its sections by their words, and the rows of the instruction tables by name and meaning.
import type { Tokens } from 'marked';
import MiniSearch, { type SearchOptions } from 'minisearch';
import { anchorsOf, readMarkdown, wordsOf } from '../ui/markdown-tokens.ts';
import { CONTENTS, type Pages, REFERENCES } from './pages.ts';

export interface Section {
  readonly page: string;
  readonly anchor?: string;
  readonly pageTitle: string;
  readonly title: string;
  readonly text: string;
}

export interface Instruction {
  readonly machine: string;
  readonly name: string;
  readonly operands: string;
  readonly meaning: string;
  readonly cost?: string;
}

export interface Findings {
  readonly instructions: readonly Instruction[];
  /** The text of each is cut to the words around the first that matched. */
  readonly sections: readonly Section[];
}

const MOST_INSTRUCTIONS = 6;
const MOST_SECTIONS = 20;
const EXCERPT = { before: 50, length: 170 };
/** How much more the pages for students and of the reader's machine count, and how much less those of other machines. */
const HOME_ADVANTAGE = 2;

/** They would have to be in every result, though they say nothing of what is sought. */
const FILLERS = new Set('a an the i my do does how what why is are can to of in on'.split(' '));

function sectionsOf(page: string, markdown: string): Section[] {
  const tokens = readMarkdown(markdown);
  const anchors = anchorsOf(tokens);
  const starts = tokens.flatMap((token, at) => (token.type === 'heading' ? { token, at } : []));
  const pageTitle = wordsOf([tokens[0]]);
  return starts.map(({ token, at }, i) => ({
    page,
    anchor: i === 0 ? undefined : anchors.get(token),
    pageTitle,
    title: wordsOf([token]),
    text: tokens
      .slice(at + 1, starts[i + 1]?.at)
      // What commands print would bury the sentences.
      .filter((part) => part.type !== 'code' || part.lang !== 'console')
      .map((part) => wordsOf([part]))
      .join(' ')
      .replace(/\s+/g, ' '),
  }));
}

/** The rows of a reference page. Where a name has several, the first stands for all. */
function instructionsOf(machine: string, markdown: string): Instruction[] {
  const tables = readMarkdown(markdown).filter((token): token is Tokens.Table => token.type === 'table');
  const found = new Map<string, Instruction>();
  for (const { header, rows } of tables) {
    for (const [name, ...rest] of rows.map((row) => row.map(({ tokens }) => wordsOf(tokens)))) {
      const [operands, meaning, , cost] = rest;
      if (header[0].text === 'Name' && !found.has(name)) found.set(name, { machine, name, operands, meaning, cost });
    }
  }
  return [...found.values()];
}

function excerpt(text: string, terms: readonly string[]): string {
  const places = terms.map((term) => text.toLowerCase().indexOf(term)).filter((at) => at >= 0);
  const first = places.length > 0 ? Math.min(...places) : 0;
  const from = first > EXCERPT.before ? text.indexOf(' ', first - EXCERPT.before) + 1 : 0;
  const part = text.slice(from, from + EXCERPT.length);
  return (from > 0 ? '…' : '') + (from + part.length < text.length ? part.replace(/\s*\S*$/, '…') : part);
}

function indexOf<T>(items: readonly T[], fields: (keyof T & string)[]): MiniSearch {
  const index = new MiniSearch({
    fields,
    tokenize: (text) => text.split(/[^\p{L}\p{N}]+/u),
    // A plural finds its singular, and the other way round.
    processTerm: (term) => term.toLowerCase().replace(/(?<=\w{3}[^s])s$/, ''),
  });
  index.addAll(items.map((item, id) => ({ ...item, id })));
  return index;
}

export class ManualSearch {
  private readonly sections: Section[] = [];
  private readonly instructions: Instruction[] = [];
  private readonly sectionIndex: MiniSearch;
  private readonly instructionIndex: MiniSearch;

  constructor(pages: Pages) {
    for (const [page, text] of Object.entries(pages)) {
      if (page.startsWith(REFERENCES)) this.instructions.push(...instructionsOf(page.slice(REFERENCES.length), text));
      else if (page !== CONTENTS) this.sections.push(...sectionsOf(page, text));
    }
    this.sectionIndex = indexOf(this.sections, ['title', 'pageTitle', 'text']);
    this.instructionIndex = indexOf(this.instructions, ['name', 'meaning']);
  }

  /** `machine` is the one that the reader works with. */
  find(query: string, machine: string): Findings {
    const all = query.trim().split(/\s+/);
    const telling = all.filter((word) => !FILLERS.has(word.toLowerCase()));
    const words = (telling.length > 0 ? telling : all).join(' ');
    return { instructions: this.findInstructions(words, machine), sections: this.findSections(words, machine) };
  }

  /** Another machine's instruction is found only by its whole name, and only if the reader's has none like it. */
  private findInstructions(words: string, machine: string): Instruction[] {
    const named = this.instructions.filter(({ name }) => name.toLowerCase() === words.toLowerCase());
    const like = this.instructionIndex
      .search(words, { combineWith: 'AND', prefix: true, boost: { name: 4 } })
      .map(({ id }) => this.instructions[id]);
    // Many names are the start of a verb, such as MUL of "multiply".
    const short = this.instructions.filter(
      ({ name }) => name.length > 2 && words.toLowerCase().startsWith(name.toLowerCase()),
    );
    const own = [...new Set([...named, ...like, ...short])].filter((row) => row.machine === machine);
    return (own.length > 0 ? own : named).slice(0, MOST_INSTRUCTIONS);
  }

  private findSections(words: string, machine: string): Section[] {
    const boostDocument = (id: number): number => {
      const [folder, name] = this.sections[id].page.split('/');
      if (folder !== 'machines') return folder === 'learning' ? HOME_ADVANTAGE : 1;
      return name.startsWith(machine) || machine.startsWith(name) ? HOME_ADVANTAGE : 1 / HOME_ADVANTAGE;
    };
    const exact: SearchOptions = {
      combineWith: 'AND',
      prefix: (_, i, terms) => i === terms.length - 1,
      boost: { title: 3, pageTitle: 1.5 },
      boostDocument,
    };
    const found = this.sectionIndex.search(words, exact);
    const results = found.length > 0 ? found : this.sectionIndex.search(words, { ...exact, fuzzy: 0.2 });
    return results
      .slice(0, MOST_SECTIONS)
      .map(({ id, terms }) => ({ ...this.sections[id], text: excerpt(this.sections[id].text, terms) }));
  }
}
