// How the page looks: theme and size of text. They are kept for this browser if it allows.
import { Observable } from '../state/observable.ts';

export const THEMES = ['system', 'light', 'dark'] as const;
export const SIZES = ['normal', 'large', 'projector'] as const;

interface Preferences {
  readonly theme: (typeof THEMES)[number];
  readonly size: (typeof SIZES)[number];
}

const KEY = 'mixlab.preferences';
const VERSION = 1;

function stored(): Readonly<Record<string, unknown>> {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? '{}') ?? {};
  } catch {
    return {};
  }
}

export const preferences = new Observable<Preferences>({
  theme:
    THEMES.find((theme) => theme === (new URLSearchParams(location.search).get('theme') ?? stored().theme)) ?? 'system',
  size: SIZES.find((size) => size === stored().size) ?? 'normal',
});

export function applyPreferences(): void {
  Object.assign(document.documentElement.dataset, preferences.state);
}

export function prefer(change: Partial<Preferences>): void {
  preferences.set(change);
  applyPreferences();
  try {
    localStorage.setItem(KEY, JSON.stringify({ version: VERSION, ...preferences.state }));
  } catch {
    // The choice then lasts until the page is closed.
  }
}
