// Markdown as the page reads it, and the task of an exercise.
import { describe, expect, test } from 'vitest';
import { Handout } from '../../src/analysis/authoring/handout.ts';
import { readSpec } from '../../src/analysis/grade/read-spec.ts';
import { openingComment } from '../../src/project/comment.ts';
import { anchorsOf, isSafeLink, readMarkdown, wordsOf } from '../../web/ui/markdown-tokens.ts';

test('headings get the anchors that GitHub gives them', () => {
  const tokens = readMarkdown('# The `mixlab run` command\n## Why? (Part 2)\n## Größe & time\n# Why? (Part 2)');
  expect([...anchorsOf(tokens).values()]).toEqual([
    'the-mixlab-run-command',
    'why-part-2',
    'größe--time',
    'why-part-2-1',
  ]);
});

test('HTML stays text, and the Markdown inside it is still read', () => {
  const tokens = readMarkdown('<script>\nalert(1) **now** &lt; <img src=x onerror=y>\n</script>');
  expect(wordsOf(tokens)).toBe('<script>\nalert(1) now < <img src=x onerror=y>\n</script>');
});

test('only links to the web, to mail and to places in the IDE are safe', () => {
  const safe = ['https://example.org', 'HTTP://example.org', 'mailto:a@example.org', '#manual=cli'];
  const unsafe = ['javascript:alert(1)', ' javascript:x', 'data:text/html,x', '//example.org', 'file:///a', 'file'];
  expect([...safe, ...unsafe].filter(isSafeLink)).toEqual(safe);
});

describe('a task', () => {
  const shown = (comment: string) => readMarkdown(openingComment(comment).written, true);
  const kinds = (comment: string) => shown(comment).flatMap(({ type }) => (type === 'space' ? [] : type));
  const LISTED =
    '# Write SORT. It must:\n# - keep rX,\n#   and rI1\n# - return.\n#\n# 1. Start small.\n#\n# Good luck.\n';

  test('keeps its paragraphs and lists', () => {
    expect(kinds(LISTED)).toEqual(['paragraph', 'list', 'list', 'paragraph']);
  });

  test.each(['a*b*c, or a**2 + b**2', 'x<y and y>z, <b>', 'T[i](1:3)', '_start and __end__', 'ends in \\*', '~a ~b~'])(
    'says %s as it was written',
    (text) => expect(wordsOf(shown(`# ${text}`))).toBe(text),
  );

  test.each(['* b', '- 1', '+ 2', '> 0', '1. That is all', '# 5', '---'])(
    'is one paragraph when a sentence wraps before %s',
    (rest) => {
      const comment = `# Return a\n# ${rest}\n`;
      expect([kinds(comment), wordsOf(shown(comment)).replace('\n', ' ')]).toEqual([['paragraph'], `Return a ${rest}`]);
    },
  );

  test('reaches the handout line for line', async () => {
    const spec = await readSpec(`${LISTED}version: 1\nmachine: mix\ncases: [{ expect: { registers: { rA: 1 } } }]`);
    expect(new TextDecoder().decode(new Handout(spec).files[0].bytes)).toContain(`${LISTED}version`);
  });
});
