// The registers, under the next instruction.

import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { plural } from '../../../src/core/value.ts';
import type { Piece } from '../../../src/pictures/register-pieces.ts';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import type { RegisterView } from '../../view.ts';
import { capitalised } from '../figures.ts';
import { arrange, useShown } from '../preferences.ts';
import { moveFocus, Scroller } from '../widgets.tsx';
import { isZero, needsAside, WordButton } from '../word.tsx';
import { Next, Parts } from './next.tsx';

/** On a machine with more registers than this, those of the last group that hold zero are folded away. */
const MANY_REGISTERS = 32;
/** A longer value gets a line of its own, and more if it needs them. */
const LONG_TEXT = 24;
/** These are listed only while the program uses them, and then matter more than flags and segments. */
const UNITS = ['x87', 'MMX', 'SSE'];

interface GroupProps {
  readonly registers: readonly RegisterView[];
  readonly first: boolean;
  readonly folds: boolean;
}

const roomFor = (word: RegisterView): number =>
  word.text.length > LONG_TEXT ? 0 : word.text.length + (needsAside(word) ? ` ${word.aside}`.length : 0);

/** In characters. Columns widen in large steps, so that they seldom move. */
function widths(registers: readonly RegisterView[]): Record<'--name' | '--column', string> {
  const name = Math.max(3, ...registers.map(({ name, alias }) => name.length + (alias ? alias.length + 1 : 0)));
  const value = Math.max(...registers.map(roomFor));
  const areFlags = value === 1 && registers.every(({ name }) => /^[A-Z]{2}$/.test(name));
  return {
    '--name': `${name}ch`,
    '--column': areFlags
      ? '12ch'
      : value + name > 22
        ? '36ch'
        : value + name > 19
          ? '27ch'
          : value + name > 10
            ? '24ch'
            : '19ch',
  };
}

function Pieces({ pieces }: { pieces: readonly Piece[] }): JSX.Element {
  return (
    <span class="pieces">
      {pieces.map(({ name, text, changed, pieces: inner }, i) => (
        <span key={i} class={changed ? 'piece differs' : 'piece'}>
          {name && <small>{name} </small>}
          {inner ? <Pieces pieces={inner} /> : `${text} `}
        </span>
      ))}
    </span>
  );
}

function Register({ word, first, inParts }: { word: RegisterView; first: boolean; inParts: boolean }): JSX.Element {
  return (
    <WordButton
      target={{ register: word.name }}
      word={word}
      first={first}
      class={word.text.length > LONG_TEXT ? 'long' : ''}
    >
      <span class="name">
        {word.name} {word.alias && <span class="alias">{word.alias}</span>}
      </span>
      {inParts && word.pieces?.length ? <Pieces pieces={word.pieces} /> : null}
    </WordButton>
  );
}

/** Two registers side by side, and the number that they make together. */
function Pair({ halves }: { halves: readonly RegisterView[] }): JSX.Element {
  return (
    <div class="register-pair">
      <span class="name">{halves[0].pair} </span>
      {halves.map((word) => (
        <Register key={word.name} word={word} first={false} inParts={false} />
      ))}
      <span class={halves.some(({ before }) => before !== undefined) ? 'joined changed' : 'joined'}>
        <span class="value">{halves.map(({ text }) => text).join('')}</span>
      </span>
    </div>
  );
}

function Group({ registers, first, folds }: GroupProps): JSX.Element {
  const [open, setOpen] = useState(false);
  const inParts = useShown('register-parts');
  const hasParts = registers.some(({ pieces, pair }) => pieces?.length || pair);
  const held = registers.filter((word) => !isZero(word) || word.before !== undefined);
  const foldable = folds && held.length < registers.length;
  const boxed = registers.some(({ parts }) => parts.length > 0);
  const [{ group }] = registers;
  const title = UNITS.includes(group) ? group : capitalised(group);
  return (
    <div class="register-group">
      <div class={boxed || (title === 'Registers' && !hasParts) ? 'unseen' : 'group-head'}>
        <h3>{title}</h3>
        {hasParts && (
          <button type="button" class="link" onClick={() => arrange({ shown: { 'register-parts': !inParts } })}>
            {inParts ? 'hide parts' : 'show parts'}
          </button>
        )}
        {foldable && (
          <button type="button" class="link" onClick={() => setOpen(!open)}>
            {open ? 'hide zeros' : `show ${plural(registers.length - held.length, 'zero')}`}
          </button>
        )}
      </div>
      <div class={boxed ? 'register-list boxed' : 'register-list'} style={widths(registers)}>
        {(foldable && !open ? held : registers).map((word, i) => {
          const halves = registers.filter(({ pair }) => inParts && pair && pair === word.pair);
          if (halves.length > 0) return halves[0] === word && <Pair key={word.name} halves={halves} />;
          return <Register key={word.name} word={word} first={first && i === 0} inParts={inParts} />;
        })}
      </div>
      {registers.map(
        ({ name, bitFields }) =>
          bitFields.length > 0 && (
            <div key={name} class="bit-fields">
              <span class="name">{name}</span>
              <Parts parts={bitFields} />
            </div>
          ),
      )}
    </div>
  );
}

export function RegistersPane(): JSX.Element {
  const { view } = useObserved(useApp().runner);
  const registers = view?.registers ?? [];
  const listed = [...new Set(registers.map(({ group }) => group))];
  const names = [...new Set([...listed.slice(0, 1), ...listed.filter((name) => UNITS.includes(name)), ...listed])];
  return (
    <section class="pane registers" aria-label="Registers" onKeyDown={(event) => moveFocus(event, '.word')}>
      <h2 class="unseen">Registers</h2>
      {view ? <Next view={view} /> : <p class="empty">The registers appear when the program assembles.</p>}
      <Scroller label="Register values">
        {names.map((name, i) => (
          <Group
            key={name}
            registers={registers.filter(({ group }) => group === name)}
            first={i === 0}
            folds={name === 'MMX' || name === 'SSE' || (name === listed.at(-1) && registers.length > MANY_REGISTERS)}
          />
        ))}
      </Scroller>
    </section>
  );
}
