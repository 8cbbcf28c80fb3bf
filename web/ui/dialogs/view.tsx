// How the page looks, which of its parts it shows, and the way into a presentation.
import type { JSX } from 'preact';
import { useApp } from '../../state/app.ts';
import { useObserved } from '../../state/observable.ts';
import {
  arrange,
  type PagePart,
  prefer,
  preferences,
  present,
  resetArrangement,
  SIZES,
  THEMES,
  useShown,
} from '../preferences.ts';
import { Modal } from '../widgets.tsx';

const GROUPS: Readonly<Record<string, Partial<Record<PagePart, string>>>> = {
  'Columns beside the source': { times: 'Times run', addresses: 'Address', words: 'Machine code' },
  Panels: {
    registers: 'Registers',
    side: 'Memory, and the tabs beside it',
    tools: 'Console, and the tabs beside it',
  },
  'More to work with': {
    'more-buttons': 'All the buttons for running backward and slowly',
    'more-tabs': 'All the tabs, such as Profile and Analysis',
  },
};

function PartSwitch({ part, label }: { part: PagePart; label: string }): JSX.Element {
  const shown = useShown(part);
  return (
    <label class="check">
      <input type="checkbox" checked={shown} onChange={() => arrange({ shown: { [part]: !shown } })} />
      {label}
    </label>
  );
}

interface ChoiceProps<T extends string> {
  readonly label: string;
  readonly options: readonly T[];
  readonly value: T;
  readonly onChoose: (option: T) => void;
}

function Choice<T extends string>({ label, options, value, onChoose }: ChoiceProps<T>): JSX.Element {
  return (
    <label class="field-row">
      <span>{label}</span>
      <select value={value} onChange={({ currentTarget }) => onChoose(options[currentTarget.selectedIndex])}>
        {options.map((option) => (
          <option key={option}>{option}</option>
        ))}
      </select>
    </label>
  );
}

export function ViewDialog(): JSX.Element {
  const { shell } = useApp();
  const { theme, size, presenting } = useObserved(preferences);
  const startPresenting = (): void => {
    shell.set({ dialog: undefined });
    present(true);
  };
  return (
    <Modal title={presenting ? 'View in a presentation' : 'View'} class="view">
      <div class="fields">
        <Choice label="Theme" options={THEMES} value={theme} onChoose={(option) => prefer({ theme: option })} />
        {!presenting && (
          <Choice label="Text size" options={SIZES} value={size} onChoose={(option) => prefer({ size: option })} />
        )}
      </div>
      {Object.entries(GROUPS).map(([title, parts]) => (
        <fieldset key={title}>
          <legend>{title}</legend>
          {Object.entries(parts).map(([part, label]) => (
            <PartSwitch key={part} part={part as PagePart} label={label} />
          ))}
        </fieldset>
      ))}
      <p class="faint">
        A presentation has large type and high contrast, for a projector. A clicker or the arrow keys step forward and
        back, F5 runs, and Escape ends it.
      </p>
      <div class="row">
        <button type="button" onClick={resetArrangement}>
          Reset the layout
        </button>
        <span class="grow" />
        {!presenting && (
          <button type="button" class="primary" onClick={startPresenting}>
            Present
          </button>
        )}
      </div>
    </Modal>
  );
}
