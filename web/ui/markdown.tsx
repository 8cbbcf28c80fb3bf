// Shows Markdown. Tokens become elements and never HTML, so whatever the text holds stays text.
// The parser is no part of the first load: import this file only from code that is loaded on demand.
import type { MarkedToken, Token, Tokens } from 'marked';
import { type ComponentChildren, h, type JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { anchorsOf, isSafeLink, known, readMarkdown, withEntities } from './markdown-tokens.ts';

/** A hook that returns undefined leaves the matter to the view. */
export interface MarkdownHooks {
  /** Otherwise a safe link is followed, `#anchor` scrolls to its heading, and any other shows only its words. */
  readonly link?: (href: string, children: ComponentChildren) => JSX.Element | undefined;
  /** Otherwise a picture shows as its description, so none is ever fetched. */
  readonly picture?: (href: string, description: string) => JSX.Element | undefined;
  /** `info` is what follows the opening fence. */
  readonly code?: (text: string, info: string) => JSX.Element | undefined;
}

interface MarkdownProps extends MarkdownHooks {
  readonly text: string;
  /** It was not written as Markdown, so signs such as `*` and `_` stand for themselves. */
  readonly plain?: boolean;
  /** The rank in the page of a heading with one `#`: 2 unless given. */
  readonly rank?: number;
  /** The heading to scroll to. */
  readonly anchor?: string;
  readonly class?: string;
}

const ELSEWHERE = { target: '_blank', rel: 'noopener noreferrer' };

/** What is wider than its column scrolls sideways, also from the keyboard. */
function Sideways({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the focus lets the keyboard scroll it
    <div class="sideways" tabIndex={0}>
      {children}
    </div>
  );
}

export function CodeBlock({ text }: { text: string }): JSX.Element {
  return (
    <Sideways>
      <pre>
        <code>{text}</code>
      </pre>
    </Sideways>
  );
}

export function Markdown(props: MarkdownProps): JSX.Element {
  const { text, plain, rank = 2, anchor } = props;
  const box = useRef<HTMLDivElement>(null);
  const tokens = useMemo(() => readMarkdown(text, plain), [text, plain]);
  const anchors = useMemo(() => anchorsOf(tokens), [tokens]);

  /** Headings have no `id`, with which a text could take a name that the page uses. */
  const scrollTo = (wanted: string): void => {
    const heading = box.current?.querySelector<HTMLElement>(`[data-anchor="${CSS.escape(wanted)}"]`);
    heading?.scrollIntoView({ block: 'start' });
    heading?.focus({ preventScroll: true });
  };
  useLayoutEffect(() => {
    if (anchor) scrollTo(anchor);
  }, [anchor, text]);

  const all = (list?: readonly Token[]): ComponentChildren => known(list).map(one);

  function link({ href, tokens: words }: Tokens.Link): ComponentChildren {
    const children = all(words);
    const own = props.link?.(href, children);
    if (own) return own;
    if (isSafeLink(href)) return h('a', href.startsWith('#') ? { href } : { href, ...ELSEWHERE }, children);
    if (!href.startsWith('#')) return children;
    const onClick = (event: Event): void => {
      event.preventDefault();
      scrollTo(href.slice(1));
    };
    return h('a', { href, onClick }, children);
  }

  function table({ header, rows }: Tokens.Table): JSX.Element {
    const cells = (row: Tokens.TableCell[]): JSX.Element[] =>
      row.map((cell) =>
        h(cell.header && cell.text ? 'th' : 'td', { class: cell.align ?? undefined }, all(cell.tokens)),
      );
    return (
      <Sideways>
        <table>
          <thead>{h('tr', null, cells(header))}</thead>
          <tbody>{rows.map((row) => h('tr', null, cells(row)))}</tbody>
        </table>
      </Sideways>
    );
  }

  function one(token: MarkedToken): ComponentChildren {
    switch (token.type) {
      case 'text':
        if (token.tokens) return all(token.tokens);
        return plain ? token.raw : withEntities(token.text);
      case 'escape':
      case 'html':
        return token.text;
      case 'paragraph':
        return <p>{all(token.tokens)}</p>;
      case 'heading': {
        const attributes = { class: `depth-${token.depth}`, 'data-anchor': anchors.get(token), tabIndex: -1 };
        return h(`h${Math.min(rank + token.depth - 1, 6)}`, attributes, all(token.tokens));
      }
      case 'blockquote':
      case 'strong':
      case 'em':
      case 'del':
        return h(token.type, null, all(token.tokens));
      case 'br':
      case 'hr':
        return h(token.type, null);
      case 'list':
        return token.ordered ? <ol start={Number(token.start)}>{all(token.items)}</ol> : <ul>{all(token.items)}</ul>;
      case 'list_item':
        return <li>{all(token.tokens)}</li>;
      case 'checkbox':
        return token.checked ? '☑ ' : '☐ ';
      case 'codespan':
        return <code>{token.text}</code>;
      case 'code':
        return props.code?.(token.text, token.lang ?? '') ?? <CodeBlock text={token.text} />;
      case 'table':
        return table(token);
      case 'link':
        return link(token);
      case 'image':
        return props.picture?.(token.href, token.text) ?? <span class="faint">{token.text}</span>;
      case 'space':
      case 'def':
        return null;
    }
  }

  return (
    <div ref={box} class={`prose ${props.class ?? ''}`}>
      {all(tokens)}
    </div>
  );
}
