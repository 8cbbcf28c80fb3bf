// How the page looks: theme, size of text, the parts on show and the sizes of the panes. They are kept for this browser
// if it allows. A presentation has an arrangement of its own, and lasts as long as `present` is in the page's address.
import { Observable, useObserved } from '../state/observable.ts';

export const THEMES = ['system', 'light', 'dark'] as const;
export const SIZES = ['normal', 'large', 'projector'] as const;

/** What can be hidden. The style sheets find the names of the hidden ones in the root's `data-hidden`. */
const PARTS = [
  'times',
  'addresses',
  'words',
  'registers',
  'side',
  'tools',
  'more-buttons',
  'more-tabs',
  'register-parts',
] as const;
export type PagePart = (typeof PARTS)[number];

/** Only what the user has changed. */
interface Arrangement {
  readonly shown: Readonly<Partial<Record<PagePart, boolean>>>;
  /** In percent, by the name of a splitter's property. */
  readonly shares: Readonly<Record<string, number>>;
}

interface Kept {
  readonly theme: (typeof THEMES)[number];
  readonly size: (typeof SIZES)[number];
  readonly work: Arrangement;
  readonly presentation: Arrangement;
}

const KEY = 'mixlab.preferences';
const VERSION = 1;
const UNCHANGED: Arrangement = { shown: {}, shares: {} };

/** As in the style sheets. */
const phone = matchMedia('(width < 620px)');

function stored(): Readonly<Record<string, unknown>> {
  try {
    return Object(JSON.parse(localStorage.getItem(KEY) ?? '{}'));
  } catch {
    return {};
  }
}

function arrangementOf(value: unknown): Arrangement {
  const fields = <T>(key: keyof Arrangement, type: 'boolean' | 'number'): Record<string, T> =>
    Object.fromEntries(Object.entries<T>(Object(Object(value)[key])).filter(([, field]) => typeof field === type));
  return { shown: fields('shown', 'boolean'), shares: fields('shares', 'number') };
}

function initial(): Kept & { readonly presenting: boolean } {
  const [asked, { theme, size, work, presentation }] = [new URLSearchParams(location.search), stored()];
  return {
    theme: THEMES.find((name) => name === (asked.get('theme') ?? theme)) ?? 'system',
    size: SIZES.find((name) => name === size) ?? 'normal',
    work: arrangementOf(work),
    presentation: arrangementOf(presentation),
    presenting: asked.has('present'),
  };
}

export const preferences = new Observable(initial());

const mode = (): 'work' | 'presentation' => (preferences.state.presenting ? 'presentation' : 'work');

/** The one in force. */
export const arrangement = (): Arrangement => preferences.state[mode()];

function hiddenAtFirst(): PagePart[] {
  if (preferences.state.presenting) return ['more-tabs', 'more-buttons', 'words', 'addresses'];
  return phone.matches ? ['more-tabs', 'more-buttons', 'words'] : ['more-tabs'];
}

const isShown = (part: PagePart): boolean => arrangement().shown[part] ?? !hiddenAtFirst().includes(part);

export function useShown(part: PagePart): boolean {
  useObserved(preferences);
  return isShown(part);
}

/** Tells the style sheets, now and after every change. */
export function applyPreferences(): void {
  const apply = (): void => {
    const { theme, size, presenting } = preferences.state;
    Object.assign(document.documentElement.dataset, {
      theme,
      size: presenting ? 'presentation' : size,
      hidden: PARTS.filter((part) => !isShown(part)).join(' '),
      wanted: PARTS.filter((part) => arrangement().shown[part]).join(' '),
    });
  };
  apply();
  preferences.subscribe(apply);
  phone.addEventListener('change', () => preferences.set({}));
}

/** Only the change is stored, so a theme that the address asked for does not become the user's own. */
export function prefer(change: Partial<Kept>): void {
  preferences.set(change);
  try {
    localStorage.setItem(KEY, JSON.stringify({ ...stored(), ...change, version: VERSION }));
  } catch {
    // The choice then lasts until the page is closed.
  }
}

/** Adds to the arrangement in force. */
export function arrange({ shown, shares }: Partial<Arrangement>): void {
  const old = arrangement();
  prefer({ [mode()]: { shown: { ...old.shown, ...shown }, shares: { ...old.shares, ...shares } } });
}

export function resetArrangement(): void {
  prefer({ [mode()]: UNCHANGED });
}

export function present(presenting: boolean): void {
  const address = new URL(location.href);
  if (presenting) address.searchParams.set('present', '');
  else address.searchParams.delete('present');
  address.search = address.search.replace(/=(?=&|$)/g, '');
  history.replaceState(null, '', address);
  preferences.set({ presenting });
}
