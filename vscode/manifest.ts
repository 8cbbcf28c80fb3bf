// The extension's package.json and language configurations, made from the registry so that they cannot fall behind it.
import { ATTRIBUTES, settingAttribute } from '../src/editor/dap/attributes.ts';
import { MACHINES } from '../src/machines/registry.ts';
import { LANGUAGES, type Language, NAME, OPEN_FILE } from './languages.ts';

export const configurationFileOf = ({ id }: Language): string => `${id}.language.json`;

export function languageConfiguration({ comment }: Language): object {
  const brackets = [
    ['(', ')'],
    ['[', ']'],
  ];
  return {
    comments: { lineComment: comment },
    brackets,
    autoClosingPairs: [...brackets, ['"', '"']],
    wordPattern: { pattern: '[\\p{L}\\p{N}_.$@?]+', flags: 'u' },
  };
}

/** Those that can hold for a whole workspace. Null leaves the choice to the machine. */
function settings(): Record<string, object> {
  return Object.fromEntries(
    MACHINES.flatMap(({ name, title, settings }) =>
      settings
        .filter(({ kind, stage }) => kind === 'flag' || (kind !== 'list' && stage !== 'write'))
        .map((setting) => {
          const { type, enum: choices, description } = settingAttribute(setting, title);
          const values =
            type === 'boolean'
              ? { type, default: false }
              : { type: [type, 'null'], enum: choices && [null, ...choices], default: null };
          return [`${NAME}.${name}.${setting.key}`, { ...values, description, scope: 'resource' }];
        }),
    ),
  );
}

export function manifest(version: string): object {
  const ids = LANGUAGES.map(({ id }) => id);
  const editor = { 'editor.semanticHighlighting.enabled': true, 'editor.tabSize': 8 };
  return {
    name: NAME,
    displayName: NAME,
    description: "Edit and debug, forward and backward, programs for Knuth's MIX and MMIX, NAR and IA-32",
    publisher: NAME,
    version,
    license: 'MIT',
    categories: ['Programming Languages', 'Debuggers', 'Education'],
    // The language client needs this much, and mixlab the Node 20 that it has.
    engines: { vscode: '^1.91.0' },
    main: './extension.cjs',
    files: ['*.cjs', '*.language.json', '*.txt', 'README.md'],
    activationEvents: [...ids.map((id) => `onLanguage:${id}`), `onDebugResolve:${NAME}`],
    capabilities: { untrustedWorkspaces: { supported: true }, virtualWorkspaces: false },
    contributes: {
      languages: LANGUAGES.map((language) => ({
        id: language.id,
        aliases: [language.title],
        extensions: language.extensions,
        configuration: configurationFileOf(language),
      })),
      configuration: { title: NAME, properties: settings() },
      configurationDefaults: Object.fromEntries(ids.map((id) => [`[${id}]`, editor])),
      breakpoints: ids.map((language) => ({ language })),
      debuggers: [
        {
          type: NAME,
          label: NAME,
          languages: ids,
          configurationAttributes: { launch: { properties: ATTRIBUTES } },
          initialConfigurations: [OPEN_FILE],
          configurationSnippets: [
            // In a snippet, `^"` and the backslash keep the variable from being filled in too early.
            { label: `${NAME}: debug a program`, body: { ...OPEN_FILE, program: `^"\\${OPEN_FILE.program}"` } },
          ],
        },
      ],
    },
  };
}
