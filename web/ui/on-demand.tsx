// A panel or dialog whose code is fetched when it is first shown, to keep the page's first load small.
import type { ComponentType, JSX } from 'preact';
import { useAwaited } from './awaited.ts';
import { Failure, Modal } from './widgets.tsx';

const NOT_LOADED = <Failure>This could not be loaded. Check the connection, and reload.</Failure>;

export function onDemand<P extends object>(
  load: () => Promise<ComponentType<P>>,
  failure = NOT_LOADED,
): (props: P) => JSX.Element | null {
  let Loaded: ComponentType<P> | undefined;
  return (props) => {
    const { problem } = useAwaited(async () => {
      Loaded ??= await load();
    }, []);
    if (Loaded) return <Loaded {...props} />;
    return problem ? failure : null;
  };
}

export function dialogOnDemand<P extends object>(
  load: () => Promise<ComponentType<P>>,
): (props: P) => JSX.Element | null {
  return onDemand(load, <Modal title="Not loaded">{NOT_LOADED}</Modal>);
}
