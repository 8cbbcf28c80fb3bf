// What the browser keeps about lessons, apart from the programs: JSON under keys of its own. What the browser refuses to
// store lasts until the page is closed.
const PREFIX = 'mixlab.';
const unstored = new Map<string, unknown>();

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function stored(key: string): unknown {
  return unstored.get(key) ?? attempt(() => JSON.parse(localStorage.getItem(PREFIX + key) ?? ''));
}

/** Returns whether it will outlast the page. */
export function store(key: string, value: unknown): boolean {
  unstored.set(key, value);
  attempt(() => {
    localStorage.setItem(PREFIX + key, JSON.stringify(value));
    unstored.delete(key);
  });
  return !unstored.has(key);
}

export function forget(key: string): void {
  unstored.delete(key);
  attempt(() => localStorage.removeItem(PREFIX + key));
}

/** What follows `start` in each key that has it. */
export function keysAfter(start: string): string[] {
  const keys = [
    ...(attempt(() => Object.keys(localStorage)) ?? []),
    ...[...unstored.keys()].map((key) => PREFIX + key),
  ];
  return [...new Set(keys)]
    .flatMap((key) => (key.startsWith(PREFIX + start) ? key.slice((PREFIX + start).length) : []))
    .sort();
}
