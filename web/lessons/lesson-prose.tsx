// A piece of a lesson's text, and a question in it.
import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { baseName } from '../../src/core/load.ts';
import { isAccepted, type Passage } from '../../src/project/course.ts';
import { Markdown } from '../ui/markdown.tsx';
import { Form } from '../ui/widgets.tsx';
import { type KnownLesson, lessonsOf } from './courses.ts';
import { lessonFragment } from './openings.ts';
import { advance, progressIn } from './progress.ts';

/** A link to the file of another lesson of the course opens that lesson. */
export function LessonProse({ lesson, text }: { lesson: KnownLesson; text: string }): JSX.Element {
  const link = (href: string, children: ComponentChildren): JSX.Element | undefined => {
    const other = lessonsOf(lesson.course).find(({ name }) => !href.includes(':') && `${name}.md` === baseName(href));
    return other && <a href={`#${lessonFragment(other)}`}>{children}</a>;
  };
  return <Markdown text={text} link={link} />;
}

/** It takes the focus if it has just been asked for, since the button that did so has gone. */
export function Revealed(props: { class: string; isNew: boolean; children: ComponentChildren }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (props.isNew) box.current?.focus();
  }, []);
  return (
    <div ref={box} class={`revealed ${props.class}`} tabIndex={-1}>
      {props.children}
    </div>
  );
}

interface QuestionProps extends Required<Passage> {
  readonly lesson: KnownLesson;
  /** Its place among the passages. */
  readonly index: number;
}

export function Question({ lesson, index, text, answer }: QuestionProps): JSX.Element {
  const id = useId();
  const [outcome, setOutcome] = useState<'right' | 'shown'>();
  const [wrong, setWrong] = useState<string>();
  const [typed, setTyped] = useState('');
  const { accepted, explanation } = answer;
  const settle = (how: 'right' | 'shown'): void => {
    advance(lesson.id, ({ answered }) => ({ answered: [...answered, index] }));
    setOutcome(how);
  };
  const judge = (): void => (isAccepted(accepted, typed) ? settle('right') : setWrong(typed.trim()));
  const heading = outcome === 'right' ? `Right: ${typed.trim()}` : accepted.length > 0 && `Answer: ${accepted[0]}`;
  return (
    <div class="question">
      <div id={id}>
        <LessonProse lesson={lesson} text={text} />
      </div>
      {progressIn(lesson.id).answered.includes(index) ? (
        <Revealed class="answer" isNew={outcome !== undefined}>
          {heading && <strong class={outcome === 'right' ? 'pass' : ''}>{heading}</strong>}
          <LessonProse lesson={lesson} text={explanation} />
        </Revealed>
      ) : (
        <Form onSubmit={judge}>
          {accepted.length > 0 && (
            <>
              <input
                class="grow code"
                aria-labelledby={id}
                required
                value={typed}
                onInput={({ currentTarget }) => setTyped(currentTarget.value)}
              />
              <button type="submit">Answer</button>
            </>
          )}
          <button type="button" class="link" onClick={() => settle('shown')}>
            Show me
          </button>
          <p role="status">{wrong !== undefined && `It is not ${wrong}. Think again, or try it on the machine.`}</p>
        </Form>
      )}
    </div>
  );
}
