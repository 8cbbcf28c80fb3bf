// A project for another machine: the same text, with the names and settings that suit that machine.
import type { MachineEntry } from '../core/definition.ts';
import { extensionOf } from '../core/load.ts';
import { optionName, type Setting } from '../core/settings.ts';
import { freeName, type Project, withFileRenamed } from './project.ts';

export interface MachineChange {
  /** Its files are in the order that they had. */
  readonly project: Project;
  readonly renamed: readonly (readonly [from: string, to: string])[];
  /** What the new machine has no use for, as phrases. */
  readonly dropped: readonly string[];
}

function takes(entry: MachineEntry, from: MachineEntry, key: string, value: Setting | undefined): boolean {
  const [info, old] = [entry, from].map(({ settings }) => settings.find((one) => one.key === key));
  return info !== undefined && info.kind === old?.kind && (info.choices?.includes(String(value)) ?? true);
}

/** With `renames`, the program's source files get the new machine's extension, unless they have one of its own. */
export function withMachine(old: Project, from: MachineEntry, to: MachineEntry, renames: boolean): MachineChange {
  const settings = Object.entries(old.settings);
  const kept = settings.filter(([key, value]) => takes(to, from, key, value));
  const { start, set = {}, testCase, lesson, ...rest } = old;
  const losesArguments = old.arguments.length > 0 && !to.takesArguments;
  let project: Project = {
    ...rest,
    machine: to.name,
    settings: Object.fromEntries(kept),
    arguments: losesArguments ? [] : old.arguments,
  };
  const renamed: [string, string][] = [];
  for (const { name, text } of renames ? old.files : []) {
    const extension = extensionOf(name);
    if (text === undefined || !old.program.includes(name) || to.extensions.includes(extension.toLowerCase())) continue;
    const taken = project.files.map((file) => file.name);
    const free = freeName(name.slice(0, name.length - extension.length) + to.extensions[0], taken);
    project = withFileRenamed(project, name, free);
    renamed.push([name, free]);
  }
  // A second copy of a.mixal is called a-2.mixal.
  const ending = extensionOf(project.name);
  if (renamed.length > 0 && from.extensions.includes(ending) && !to.extensions.includes(ending))
    project = { ...project, name: project.name.slice(0, -ending.length) + to.extensions[0] };
  const dropped = [
    ...settings.filter((setting) => !kept.includes(setting)).map(([key]) => `the setting ${optionName(key)}`),
    ...(losesArguments ? ['the arguments'] : []),
    ...(start ? ['the start address'] : []),
    ...(Object.keys(set).length > 0 ? ['the preset values'] : []),
    ...(testCase ? [`the case “${testCase.name}”`] : []),
    ...(lesson ? ['its lesson'] : []),
  ];
  return { project, renamed, dropped };
}
