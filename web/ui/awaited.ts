// For a component that shows the answer to a question that takes time.
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../rpc.ts';

/** Neither field is set until the first answer. It asks again when one of `inputs` changes. */
export function useAwaited<T>(ask: () => Promise<T>, inputs: readonly unknown[]): { value?: T; problem?: string } {
  const [answer, setAnswer] = useState<{ value?: T; problem?: string }>({});
  useEffect(() => {
    let wanted = true;
    ask().then(
      (value) => wanted && setAnswer({ value }),
      (error: unknown) => wanted && setAnswer({ problem: messageOf(error) }),
    );
    return () => {
      wanted = false;
    };
  }, inputs);
  return answer;
}
