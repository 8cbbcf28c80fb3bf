// The machines' settings as an editor gives them: `{ mixlab: { mix: { model, byteSize }, nar2: { ... } } }`.
import type { MachineEntry } from '../../core/definition.ts';
import { InputError } from '../../core/errors.ts';
import { oneOf, type Setting, type SettingInfo, type Settings } from '../../core/settings.ts';
import { didYouMean } from '../../core/suggest.ts';

export const SECTION = 'mixlab';

function member(value: unknown, key: string): unknown {
  return typeof value === 'object' && value !== null ? Reflect.get(value, key) : undefined;
}

function settingOf(name: string, { kind, choices }: SettingInfo, value: unknown): Setting {
  const given = JSON.stringify(value);
  if (kind === 'flag') {
    if (typeof value === 'boolean') return value;
    throw new InputError(`${name} must be true or false, not ${given}`);
  }
  if (kind === 'integer') {
    if (/^"?\d+"?$/.test(given)) return Number(value);
    throw new InputError(`${name} must be a whole number, not ${given}`);
  }
  if (typeof value !== 'string') throw new InputError(`${name} must be text, not ${given}`);
  return choices ? oneOf(name, value, choices) : value;
}

/**
 * The settings that `layers` give a machine; a later layer overrides an earlier one. Each may be the section or hold it.
 * A value that is null or empty is not set. `complain` is told of any that cannot be used, which is then left out.
 */
export function settingsFor(
  entry: MachineEntry,
  layers: readonly unknown[],
  complain: (message: string) => void,
): Settings {
  const settings: Record<string, Setting> = {};
  for (const layer of layers) {
    const given = member(member(layer, SECTION) ?? layer, entry.name);
    for (const [key, value] of typeof given === 'object' && given !== null ? Object.entries(given) : []) {
      const name = `${SECTION}.${entry.name}.${key}`;
      const info = entry.settings.find((each) => each.key === key);
      // Nothing is run here, and an editor may keep a run's settings in the same place.
      if (value === null || value === '' || info?.stage === 'run') continue;
      try {
        if (!info)
          throw new InputError(
            `${name} is not a setting${didYouMean(
              key,
              entry.settings.map((each) => each.key),
            )}`,
          );
        settings[key] = settingOf(name, info, value);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        complain(error.message);
      }
    }
  }
  return settings;
}
