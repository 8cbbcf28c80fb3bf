// mixlab lesson
import { checkedAddress } from '../analysis/grade/read-spec.ts';
import { checkLesson, strayLinks } from '../analysis/lessons/check-lesson.ts';
import type { WrittenCourse } from '../analysis/lessons/read-course.ts';
import { InputError } from '../core/errors.ts';
import { oneOf } from '../core/settings.ts';
import { printable } from '../core/source.ts';
import { plural } from '../core/value.ts';
import { type Command, EXIT } from '../node/arguments.ts';
import { readCourseAt } from '../node/course-files.ts';
import { stderr, stdout } from '../node/output.ts';
import { courseFragment } from '../project/course.ts';
import { printLink } from './ide-link.ts';

/** Writes what it finds, and returns whether every lesson is sound. */
async function check({ course, lessons }: WrittenCourse, output: typeof stdout): Promise<boolean> {
  let sound = true;
  for (const written of lessons) {
    const { faults, warnings } = await checkLesson(written);
    const { file, lesson, claims } = written;
    const contents = [
      plural(lesson.cases.length, 'case'),
      plural(lesson.hints.length, 'hint'),
      plural(claims.length, 'fact'),
      lesson.solution ? 'students can see the solution' : 'no solution is given out',
    ];
    const doubts = [...warnings, ...strayLinks(written, course)];
    const details = [...faults, ...doubts.map((warning) => `warning: ${warning}`)].map((line) => `        ${line}\n`);
    output.write(
      printable(`${faults.length > 0 ? 'FAIL' : 'ok  '}  ${file}  ${contents.join(', ')}\n${details.join('')}`),
    );
    sound &&= faults.length === 0;
  }
  return sound;
}

export const command: Command = {
  usage: 'ACTION FILE.md [options]',
  description: `Works on a lesson for the IDE, or on a course of them. The actions are:
  check FILE.md   tests that each starter fails, each solution passes, and each [!FACT] is true
  link FILE.md    checks, and then prints a link that opens it in the IDE
A link has no hidden case, and a solution only where the lesson has a [!SOLUTION].
"mixlab ide FILE.md" shows it as students will see it.`,
  options: [{ name: 'ide', placeholder: 'URL', help: 'for link: the IDE that students use, if no spec names it' }],
  examples: ['mixlab lesson check loops.md', 'mixlab lesson link course.md --ide https://example.org/mixlab/'],

  async run(args) {
    const [name, path, extra] = [...args.positionals, ...args.passed];
    if (name === undefined) throw new InputError('name an action: check, link; --help shows how');
    const action = oneOf('the action', name, ['check', 'link']);
    if (path === undefined) throw new InputError(`lesson ${action} needs a Markdown file; --help shows how`);
    if (extra !== undefined) throw new InputError(`${extra} is one file too many; a course can list several lessons`);
    if (action === 'check' && args.has('ide')) throw new InputError('--ide does not go with lesson check');
    const ide = checkedAddress('--ide', args.text('ide'));
    const written = await readCourseAt(path);
    if (!(await check(written, action === 'check' ? stdout : stderr))) return EXIT.rejected;
    if (action === 'link')
      printLink(ide ?? written.lessons.find(({ spec }) => spec.ide)?.spec.ide, await courseFragment(written.course));
    return EXIT.ok;
  },
};
