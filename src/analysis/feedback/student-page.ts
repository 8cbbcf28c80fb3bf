// A page of feedback for each student: the points, each failure with its case and the way to debug it, and the program.
import { zipSync } from 'fflate';
import { InputError } from '../../core/errors.ts';
import { baseName } from '../../core/load.ts';
import { formatCost } from '../../core/report.ts';
import { encodeText } from '../../core/source.ts';
import { plural } from '../../core/value.ts';
import { Handout, linkTo } from '../authoring/handout.ts';
import type { Row } from '../class/grade-class.ts';
import { caseFacts } from '../grade/case-facts.ts';
import type { CaseResult, Mismatch } from '../grade/results.ts';
import type { TestCase, TestSpec } from '../grade/spec.ts';
import { type Html, html, htmlPage } from '../html.ts';
import { choiceText, errorText, hiddenName, ownDebugCommand, sourcesOf } from './for-students.ts';
import { STYLE, sourceTable } from './page-parts.ts';
import { portableName } from './portable-name.ts';
import { isGraded } from './sheet.ts';

const OWN_STYLE = `
section { padding: .55rem 0; border-bottom: 1px solid var(--rule) }
section header { display: flex; gap: .9rem; align-items: baseline }
section header h3 { flex: 1; font-weight: 500 }
section header b { flex: 0 0 2.5rem }
section > :not(header) { margin-left: 3.4rem }
section th { font-weight: 400; color: var(--faint); white-space: nowrap }
section td, section th { padding-block: .05rem; vertical-align: baseline }
`;

/** Each link holds the whole program, so a page has only a few. */
const MOST_LINKS = 3;

const failureHtml = ({ subject, expected, actual }: Mismatch): Html =>
  subject === 'program'
    ? html`<p>${actual}</p>`
    : html`<p><code>${subject}</code>: expected <code class="good">${expected}</code>, got <code class="bad">${actual}</code></p>`;

function caseHtml(spec: TestSpec, row: Row, testCase: TestCase, result: CaseResult, link: string | undefined): Html {
  const { passed, points, maxPoints, variant, cost, failures } = result;
  const isShown = !testCase.hidden;
  const name = isShown ? testCase.name + (!passed && variant ? `, ${variant}` : '') : hiddenName(spec, testCase);
  const facts = caseFacts(testCase).map(
    ({ label, text }) => html`<tr><th scope="row">${label}</th><td><code>${text}</code></td></tr>`,
  );
  const details = html`${failures.map(failureHtml)}<table>${facts}</table>
<pre>${ownDebugCommand(spec, row, testCase)}</pre>
${link && html`<p><a href="${link}">Step through this case in the IDE</a></p>`}`;
  return html`<section><header><b class="${passed ? 'good' : 'bad'}">${passed ? 'pass' : 'fail'}</b><h3>${name}</h3>
<span class="faint">${isShown && passed && cost && formatCost(cost)}</span><span class="number">${points} of ${maxPoints}</span></header>
${isShown && !passed && row.result.error === undefined && details}</section>\n`;
}

/** The lines of the file that the failures of visible cases and the assembler's errors name. */
function blamedLines({ result }: Row, file: string): number[] {
  const texts = result.cases.flatMap(({ hidden, failures }) => (hidden ? [] : failures.map(({ actual }) => actual)));
  return [
    ...texts.flatMap((text) =>
      text
        .split(`${file}:`)
        .slice(1, 2)
        .map((rest) => Number.parseInt(rest, 10)),
    ),
    ...result.diagnostics.flatMap((one) => (one.file === file ? one.line : [])),
  ];
}

/** `links` lead to the IDE, by the name of the case. */
export function studentPage(spec: TestSpec, row: Row, links: ReadonlyMap<string, string> = new Map()): string {
  const { student, result } = row;
  const error = errorText(row);
  const graded = html`<p class="total"><b>${result.points} of ${plural(result.maxPoints, 'point')}</b></p>
<p class="faint">${choiceText(row)}</p>
${error !== undefined && html`<pre>${error}</pre>`}
<h2>Cases</h2>
${spec.cases.map((testCase, i) => caseHtml(spec, row, testCase, result.cases[i], links.get(testCase.name)))}
${sourcesOf(row).map((source) => html`<h2>${baseName(source.name)}</h2>${sourceTable(source, blamedLines(row, source.name))}`)}`;
  const body = html`<p>${student.name}${student.id && html` <span class="faint">${student.id}</span>`}</p>
${isGraded(row) ? graded : html`<p class="total bad">${error}</p>`}`;
  return htmlPage(spec.title === spec.file ? baseName(spec.file) : spec.title, STYLE + OWN_STYLE, body);
}

async function linksFor(spec: TestSpec, handout: Handout, ide: string, row: Row): Promise<Map<string, string>> {
  const failed = spec.cases.filter(({ hidden }, i) => !hidden && !row.result.cases[i].passed);
  const links = new Map<string, string>();
  if (row.result.error !== undefined || row.files.length === 0) return links;
  try {
    for (const { name } of failed.slice(0, MOST_LINKS))
      links.set(name, await linkTo(ide, handout.project(row.files, name)));
  } catch (error) {
    // The program is too large for a link.
    if (!(error instanceof InputError)) throw error;
  }
  return links;
}

/** Named as the course site names a student's files, but so that any system can hold them, each under its own name. */
export function pageNames(rows: readonly Row[]): string[] {
  const taken = new Set<string>();
  return rows.map(({ student }) => {
    const safe = portableName(student.prefix);
    let name = `${safe}feedback.html`;
    for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${safe}feedback-${number}.html`;
    taken.add(name.toLowerCase());
    return name;
  });
}

/** The pages by the names of their files. With the address of an IDE, a failure has a link that opens there in its case. */
export async function studentPages(spec: TestSpec, rows: readonly Row[], ide?: string): Promise<Map<string, string>> {
  const handout = ide !== undefined && spec.cases.some(({ hidden }) => !hidden) ? new Handout(spec) : undefined;
  const pages = new Map<string, string>();
  for (const [i, name] of pageNames(rows).entries()) {
    pages.set(name, studentPage(spec, rows[i], handout && (await linksFor(spec, handout, ide ?? '', rows[i]))));
  }
  return pages;
}

export function zippedPages(pages: ReadonlyMap<string, string>): Uint8Array {
  return zipSync(Object.fromEntries([...pages].map(([name, page]) => [name, encodeText(page)])));
}
