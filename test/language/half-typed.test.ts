// Whatever has been typed so far, every question has an answer, and every place in it lies in the text.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { orNothing } from '../../src/language/analysis.ts';
import * as language from '../../src/language/index.ts';
import { AWKWARD_PROGRAMS, analyse, applied, loaded, PROGRAMS } from './support.ts';

const KEYS = [
  ...' \t\n"\'()[],;:%$#@*=.\\0HBFa',
  '😀',
  'é',
  '\u00a0',
  '\f',
  ' MACR ',
  '\n%macro m 1\n',
  ' ALF ',
  '\n%if ',
];
const typing = fc.record({
  at: fc.nat(),
  cut: fc.constantFrom(0, 0, 1, 3, 12, 1e6),
  keys: fc.constantFrom('', ...KEYS),
});
const programs = fc.oneof(fc.constantFrom(...AWKWARD_PROGRAMS), fc.constantFrom(...PROGRAMS));

const outlineSpans = (items) => items.flatMap(({ span, children }) => [span, ...outlineSpans(children)]);

test('half-typed source breaks no question', () => {
  fc.assert(
    fc.property(programs, fc.array(typing, { minLength: 1, maxLength: 5 }), (program, changes) => {
      let { text } = program;
      let offset = 0;
      for (const { at, cut, keys } of changes) {
        const start = at % (text.length + 1);
        text = text.slice(0, start) + keys + text.slice(start + cut);
        offset = start + keys.length;
      }
      const analysis = analyse(program.language, text, program);
      const rows = text.split('\n');
      const line = text.slice(0, offset).split('\n').length;
      const edits = orNothing(() => language.formatEdits(analysis)) ?? [];
      const spans = [
        ...edits,
        ...language.highlightsOf(analysis).map(({ span }) => span),
        ...outlineSpans(language.outlineOf(analysis)),
        ...analysis.diagnostics.flatMap((diagnostic) =>
          language.fixesFor(analysis, diagnostic).map(({ edit }) => edit),
        ),
        ...language.hintsFor(analysis).map(({ line }) => ({ file: analysis.file, line, column: 1, length: 0 })),
      ];
      for (let column = 1; column <= Math.min(rows[line - 1].length + 1, 30); column++) {
        const position = { line, column };
        spans.push(language.completionsAt(analysis, position).span, ...language.referencesAt(analysis, position));
        spans.push(language.hoverAt(analysis, position)?.span, language.definitionAt(analysis, position));
        if (column % 8 === 1) spans.push(...(orNothing(() => language.renameEdits(analysis, position, 'ZQ9')) ?? []));
      }
      const outside = spans.filter(
        (span) =>
          span?.file === analysis.file &&
          !(span.column >= 1 && span.length >= 0 && span.column - 1 + span.length <= rows[span.line - 1]?.length),
      );
      expect(outside).toEqual([]);
      const formatted = analyse(program.language, applied(text, edits), program);
      expect(loaded(formatted)).toEqual(loaded(analysis));
      expect(orNothing(() => language.formatEdits(formatted)) ?? []).toEqual([]);
    }),
    { numRuns: 300 },
  );
});
