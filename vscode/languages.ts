// Each machine's assembly language, as VS Code is to know it.

export interface Language {
  readonly id: string;
  readonly title: string;
  /** Its name in the registry. */
  readonly machine: string;
  /** Of source files; the registry has those of object files too. */
  readonly extensions: readonly string[];
  readonly comment: string;
}

export const LANGUAGES: readonly Language[] = [
  { id: 'mixal', title: 'MIXAL', machine: 'mix', extensions: ['.mixal', '.mix'], comment: '*' },
  { id: 'mmixal', title: 'MMIXAL', machine: 'mmix', extensions: ['.mms'], comment: '%' },
  { id: 'nar2', title: 'NAR 2', machine: 'nar2', extensions: ['.nar2'], comment: ';' },
  { id: 'nar1', title: 'NAR 1', machine: 'nar1', extensions: ['.nar1'], comment: ';' },
  { id: 'nasm', title: 'NASM', machine: 'ia32', extensions: ['.asm', '.nasm'], comment: ';' },
];

/** The type of launch configurations, and the section of the settings. */
export const NAME = 'mixlab';

export const OPEN_FILE = {
  type: NAME,
  request: 'launch',
  name: 'Debug the open file',
  // biome-ignore lint/suspicious/noTemplateCurlyInString: VS Code fills it in.
  program: '${file}',
} as const;
