// State that components can follow.
import { useLayoutEffect, useState } from 'preact/hooks';

export class Observable<T extends object> {
  state: T;
  private readonly listeners = new Set<(before: T) => void>();

  constructor(state: T) {
    this.state = state;
  }

  set(change: Partial<T>): void {
    const before = this.state;
    this.state = { ...before, ...change };
    for (const listener of [...this.listeners]) listener(before);
  }

  /** Returns a function that ends the subscription. */
  subscribe(listener: (before: T) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}

/** The present state; the component renders again when it changes. */
export function useObserved<T extends object>(observable: Observable<T>): T {
  const [, setSeen] = useState(observable.state);
  useLayoutEffect(() => {
    setSeen(observable.state);
    return observable.subscribe(() => setSeen(observable.state));
  }, [observable]);
  return observable.state;
}
