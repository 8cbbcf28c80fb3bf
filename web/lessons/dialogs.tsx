// The list of lessons, and that of templates.
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { entryNamed } from '../../src/core/load.ts';
import { MACHINES } from '../../src/machines/registry.ts';
import { courseFragment } from '../../src/project/course.ts';
import { useApp } from '../state/app.ts';
import { useAwaited } from '../ui/awaited.ts';
import { Copyable } from '../ui/dialogs/share.tsx';
import { Icon } from '../ui/icons.tsx';
import { Markdown } from '../ui/markdown.tsx';
import { Failure, FilePicker, Modal } from '../ui/widgets.tsx';
import {
  builtInCourses,
  type KnownCourse,
  type KnownLesson,
  lessonsOf,
  removeCourse,
  teachersCourses,
  templates,
} from './courses.ts';
import { lessonOpening, templateOpening } from './openings.ts';
import { progressIn } from './progress.ts';

function LessonItem({ lesson, isNumbered }: { lesson: KnownLesson; isNumbered?: boolean }): JSX.Element {
  const app = useApp();
  const { workspace } = app;
  return (
    <li>
      <button
        type="button"
        class="quiet"
        aria-current={lesson.id === workspace.state.project.lesson}
        onClick={() => app.open(lessonOpening(lesson, workspace.library))}
      >
        {isNumbered && <span class="faint place">{lesson.index + 1}</span>} <span class="grow">{lesson.title}</span>{' '}
        {progressIn(lesson.id).passed && (
          <span class="pass">
            <Icon name="pass" /> passed
          </span>
        )}
      </button>
    </li>
  );
}

function Contents({ course, children }: { course: KnownCourse; children?: ComponentChildren }): JSX.Element {
  return (
    <section class="course">
      <h3>{course.title}</h3>
      <Markdown text={course.introduction} rank={4} class="faint" />
      <ol>
        {lessonsOf(course).map((lesson) => (
          <LessonItem key={lesson.id} lesson={lesson} isNumbered />
        ))}
      </ol>
      {children}
    </section>
  );
}

function TeachersCourse({ course, onRemove }: { course: KnownCourse; onRemove: () => void }): JSX.Element {
  const { id, ...plain } = course;
  const { value: fragment, problem } = useAwaited(() => courseFragment(plain), [id]);
  return (
    <Contents course={course}>
      {problem && <Failure>{problem}</Failure>}
      {fragment && <Copyable label="Link for students" text={`${location.origin}${location.pathname}#${fragment}`} />}
      <button type="button" class="link" onClick={onRemove}>
        Remove this course
      </button>
    </Contents>
  );
}

export function LessonsDialog(): JSX.Element {
  const app = useApp();
  const { value: [first, ...others] = [], problem } = useAwaited(builtInCourses, []);
  const [own, setOwn] = useState(teachersCourses);
  const remove = (course: KnownCourse): void => {
    if (!confirm(`Remove ${course.title} from this browser? Your work on it stays in My programs.`)) return;
    removeCourse(course);
    setOwn(teachersCourses());
  };
  return (
    <Modal title="Lessons" class="wide">
      {problem && <Failure>{problem}</Failure>}
      <div class="two-columns">
        {own.map((course) => (
          <TeachersCourse key={course.id} course={course} onRemove={() => remove(course)} />
        ))}
        {first && <Contents course={first} />}
        <section class="course">
          <h3>A first lesson on each other machine</h3>
          <ul>
            {others.flatMap(lessonsOf).map((lesson) => (
              <LessonItem key={lesson.id} lesson={lesson} />
            ))}
          </ul>
        </section>
      </div>
      <div class="row">
        <FilePicker label="Open a lesson's files…" multiple onPick={(files) => app.openFiles(files)} />
        <a href="#manual=teaching/lessons">How to write lessons</a>
      </div>
    </Modal>
  );
}

export function TemplatesDialog(): JSX.Element {
  const app = useApp();
  const { value: all = [], problem } = useAwaited(templates, []);
  return (
    <Modal title="New program" class="wide">
      <p class="faint">Each of these is a few lines that run as they are, for you to change.</p>
      {problem && <Failure>{problem}</Failure>}
      <ul class="cards">
        {all.map((template) => (
          <li key={template.id}>
            <button type="button" onClick={() => app.open(templateOpening(template))}>
              <strong>{entryNamed(MACHINES, template.machine).title}</strong>{' '}
              <span class="faint">{template.dialect ?? `untitled${template.extension}`}</span>
            </button>
          </li>
        ))}
      </ul>
    </Modal>
  );
}
