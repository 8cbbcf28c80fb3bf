// The lesson that the open program belongs to, in the guide column.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { EMBEDDED } from '../state/address.ts';
import { type App, useApp } from '../state/app.ts';
import { useObserved } from '../state/observable.ts';
import { useAwaited } from '../ui/awaited.ts';
import { Failure, Scroller } from '../ui/widgets.tsx';
import { type KnownLesson, lessonNamed, lessonsOf } from './courses.ts';
import { LessonProse, Question } from './lesson-prose.tsx';
import { lessonOpening, starterOpening } from './openings.ts';
import { progressIn } from './progress.ts';
import { Help, TaskCheck, useCheck } from './task.tsx';

/** Where the reader was, for when the manual has covered the lesson. */
let bookmark = { opening: 0, top: 0 };

/** The starter is saved at once, so that it, and not the earlier work, is what the lesson opens with from now on. */
function startAgain(app: App, lesson: KnownLesson): void {
  const { name } = app.workspace.state.project;
  if (!app.open(starterOpening(lesson))) return;
  app.workspace.change(app.workspace.state.project);
  app.shell.tell(`The lesson has started again. Your earlier work is in My programs, as “${name}”.`);
}

function Neighbours({ lesson }: { lesson: KnownLesson }): JSX.Element {
  const app = useApp();
  const { saved } = useObserved(app.workspace);
  useCheck();
  const lessons = lessonsOf(lesson.course);
  const [previous, next]: (KnownLesson | undefined)[] = [lessons[lesson.index - 1], lessons[lesson.index + 1]];
  const go = (other: KnownLesson) => (): boolean => app.open(lessonOpening(other, app.workspace.library));
  return (
    <nav class="row" aria-label="Lessons">
      {next && (
        <button type="button" class={progressIn(lesson.id).passed ? 'primary' : ''} onClick={go(next)}>
          Next lesson
        </button>
      )}
      {previous && (
        <button type="button" onClick={go(previous)}>
          Previous lesson
        </button>
      )}
      {saved && !EMBEDDED && (
        <button type="button" class="link" onClick={() => startAgain(app, lesson)}>
          Start this lesson again
        </button>
      )}
    </nav>
  );
}

function LessonView({ lesson, opening }: { lesson: KnownLesson; opening: number }): JSX.Element {
  const { shell } = useApp();
  const { course, index, title, passages } = lesson;
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => {
    const scroller = heading.current?.closest('.scroller');
    if (!scroller) return;
    // A page that has just loaded leaves the focus alone, which in a frame would scroll the page around it.
    if (bookmark.opening !== opening) heading.current?.focus();
    else scroller.scrollTop = bookmark.top;
    const mark = (): void => {
      bookmark = { opening, top: scroller.scrollTop };
    };
    mark();
    scroller.addEventListener('scroll', mark);
  }, []);
  return (
    <Scroller label="Text of the lesson" class="lesson">
      <p class="row faint">
        <span class="grow">
          {course.lessons.length > 1 && `${course.title}: ${index + 1} of ${course.lessons.length}`}
        </span>
        <button type="button" class="link" onClick={() => shell.set({ dialog: { kind: 'lessons' } })}>
          All lessons
        </button>
      </p>
      <h2 ref={heading} class="lesson-title" tabIndex={-1}>
        {title}
      </h2>
      {passages.map(({ text, answer }, i) =>
        answer ? (
          <Question key={i} lesson={lesson} index={i} text={text} answer={answer} />
        ) : (
          <LessonProse key={i} lesson={lesson} text={text} />
        ),
      )}
      <TaskCheck lesson={lesson} />
      <Help lesson={lesson} />
      <Neighbours lesson={lesson} />
    </Scroller>
  );
}

function LoadedLesson({ id, opening }: { id: string; opening: number }): JSX.Element | null {
  const { value: lesson, problem } = useAwaited(() => lessonNamed(id), []);
  if (problem) return <Failure>{problem}</Failure>;
  return lesson ? <LessonView lesson={lesson} opening={opening} /> : null;
}

export function LessonPanel(): JSX.Element | null {
  const { project, opening } = useObserved(useApp().workspace);
  return project.lesson ? <LoadedLesson key={opening} id={project.lesson} opening={opening} /> : null;
}
