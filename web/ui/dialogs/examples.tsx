// The gallery of examples and exercises.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { MACHINES } from '../../../src/machines/registry.ts';
import { examplesOf } from '../../project/gallery.ts';
import { exampleOpening } from '../../state/address.ts';
import { useApp } from '../../state/app.ts';
import { useAwaited } from '../awaited.ts';
import { Failure, Modal, Tabs } from '../widgets.tsx';

export function ExamplesDialog(): JSX.Element {
  const app = useApp();
  const [machine, setMachine] = useState(app.entry.name);
  const { value: examples = [], problem } = useAwaited(() => examplesOf(machine), [machine]);
  const tabs = MACHINES.map(({ name, title }) => ({ key: name, label: title }));
  return (
    <Modal title="Examples" class="wide">
      <Tabs label="Machines" class="gallery" tabs={tabs} chosen={machine} onChoose={setMachine}>
        {problem && <Failure>{problem}</Failure>}
        <ul class="cards">
          {examples.map((example) => (
            <li key={example.id}>
              <button type="button" onClick={() => app.open(exampleOpening(example))}>
                <strong>
                  {example.project.name} {example.exercise && <span class="badge">exercise</span>}
                </strong>{' '}
                <span class="faint">{example.summary}</span>
              </button>
            </li>
          ))}
        </ul>
      </Tabs>
    </Modal>
  );
}
