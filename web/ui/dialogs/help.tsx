// The keys, and the things that are not in plain sight.
import type { JSX } from 'preact';
import { BACKWARD, FORWARD } from '../commands.ts';
import { Modal } from '../widgets.tsx';

const EDITOR_KEYS = [
  { key: 'Control+B', label: 'Set or remove a breakpoint' },
  { key: 'F1', label: 'Explain the word at the cursor' },
  { key: 'F4', label: 'Go to its definition (also Ctrl+click)' },
  { key: 'Control+Space', label: 'Complete; Tab accepts' },
  { key: 'Control+F', label: 'Find and replace' },
  { key: 'Escape, Tab', label: 'Leave the editor' },
];

function Keys({ title, keys }: { title: string; keys: readonly { key: string; label: string }[] }): JSX.Element {
  return (
    <div>
      <h3>{title}</h3>
      <dl class="keys">
        {keys.map(({ key, label }) => (
          <div key={key}>
            <dt>{label}</dt>
            <dd>
              <kbd>{key.replace('Control', 'Ctrl')}</kbd>
            </dd>
          </div>
        ))}
      </dl>
    </div>
  );
}

export function HelpDialog(): JSX.Element {
  return (
    <Modal title="Help" class="wide">
      <div class="two-columns">
        <Keys title="Running" keys={[...FORWARD, ...BACKWARD]} />
        <Keys title="In the editor" keys={EDITOR_KEYS} />
      </div>
      <p>
        Click a register or a cell to change it, to watch it, or to go to the instruction that wrote it. Drag the
        timeline to any moment of the run. Its green ticks mark output, and its red dots mark stops at breakpoints. Drop
        files on the page to open them.
      </p>
      <p class="faint">
        mixlab runs wholly in this browser.{' '}
        <a href="licences.txt" target="_blank" rel="noopener">
          Licences
        </a>
      </p>
    </Modal>
  );
}
