// What a first visit is offered. It fetches nothing until a choice is made.
import type { JSX } from 'preact';
import { MACHINES } from '../../src/machines/registry.ts';
import { useApp } from '../state/app.ts';
import { Modal } from '../ui/widgets.tsx';
import { keysAfter } from './stored.ts';
import { anyOpening } from './way-in.ts';

export function StartDialog(): JSX.Element {
  const app = useApp();
  const { shell, workspace } = app;
  const [{ name, title }] = MACHINES;
  const show = (kind: 'examples' | 'templates' | 'lessons') => (): void => shell.set({ dialog: { kind } });
  const learn = (): Promise<void> =>
    shell.attempt(async () => app.open(await anyOpening(`lesson=${name}`, workspace.library)));
  const hasBegun = keysAfter(`lesson.${name}/`).length > 0;
  return (
    <Modal title="Welcome to mixlab" class="start">
      <p>
        Here you can write programs for Knuth's MIX and MMIX and {MACHINES.length - 2} other computers, and watch them
        run, forward and backward.
      </p>
      <button type="button" class="entry recommended" autofocus onClick={learn}>
        <strong>{hasBegun ? 'Go on with the lessons' : 'Take a lesson'}</strong>{' '}
        <span>Learn {title} in short steps, each with a task. You need not have seen assembly language.</span>
      </button>
      <button type="button" class="entry" onClick={show('examples')}>
        <strong>Open an example</strong> <span class="faint">Run a finished program, and see how it works.</span>
      </button>
      <button type="button" class="entry" onClick={show('templates')}>
        <strong>Write a new program</strong> <span class="faint">Start from a few lines that already run.</span>
      </button>
      <p class="row faint">
        <span class="grow">“Start here” brings this back.</span>
        <button type="button" class="link" onClick={show('lessons')}>
          Lessons for all machines
        </button>
      </p>
    </Modal>
  );
}
