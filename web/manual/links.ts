// Addresses such as `#manual=machines/mix:words`. They open the manual beside the program, which stays as it is.
import type { Shell } from '../state/shell.ts';

const placeIn = (fragment: string): string | undefined => /^#manual=(.*)/.exec(fragment)?.[1];

/** Without a place, it opens where it was left. */
export function showManual(shell: Shell, place?: string): void {
  const { guide, coveredGuide, manualTrail } = shell.state;
  shell.set({
    guide: 'manual',
    coveredGuide: guide === 'manual' ? coveredGuide : guide,
    manualTrail: place === undefined && manualTrail.length > 0 ? manualTrail : [...manualTrail, place ?? ''],
  });
}

/** Call it before anything else reads the page's address, which is then never one of the manual. */
export function followManualLinks(shell: Shell): void {
  const take = (programAddress: string): boolean => {
    const place = placeIn(location.hash);
    if (place === undefined) return false;
    history.replaceState(null, '', programAddress);
    showManual(shell, place);
    return true;
  };
  take(location.pathname + location.search);
  addEventListener('hashchange', (event) => take(event.oldURL) && event.stopImmediatePropagation());
  // A plain click is taken at once, so that it leaves nothing in the browser's history.
  addEventListener('click', (event) => {
    const link = event.target instanceof Element ? event.target.closest('a') : null;
    const place = placeIn(link?.getAttribute('href') ?? '');
    if (place === undefined || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    shell.set({ dialog: undefined });
    showManual(shell, place);
  });
}
