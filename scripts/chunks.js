// How the commands are cut into chunks and written, so that a short run starts quickly. src/node/launcher.ts loads them.

/**
 * Code that a short run of a source file does not call. The rest of its machine or of the base may use it only from
 * inside functions, since it cannot load while they are loading.
 */
const RARE = [
  /^\/src\/(wasm\/(?!dispatcher)|core\/(debug-data|sealed-json|pasted-listing))/,
  /\/m?mix\/(linker|system)\//,
  /\/m?mix\/(disassembler?|listing|program-text|operation-info|explain|fault-message)\.ts$/,
  /\/ia32\/((gas|masm|irvine|libc)\/|library\/(?!(stub|routines)\.ts))/,
  /\/kit\/numbers\//,
  /\/ia32\/(cpu\/(privileged\/(rings|tasks|gates|exceptions)|state\/paging)|inspect\/(tables|walk|triple-fault)|system\/(kernel|firmware))\.ts$/,
  /\/ia32\/(pc\/(?!console-window)|system\/(dos|pc-system)|formats\/exe)/,
  /\/mix\/formats\/(?!objects|signatures|mdk-signature)/,
  /\/mix\/(assembler\/(macro|conditions|arguments|mdk)|devices\/(medium|unit)-file)\.ts$/,
  /\/mmix\/(assembler\/(messages|tokens)|inspect\/(call-stack|recorder|probe-filter|views)|cpu\/(exact-float|profile))\.ts$/,
];
/** What a compiled IA-32 program needs besides. It has no use for the further assemblers, the libraries or the PC. */
const COMPILED = /\/ia32\/(cpu\/(x87|mmx|sse|amd3dnow|float)\/|lanes\/|system\/linux-(files|mappings|process))/;
const NEEDED = /\/mix\/linker\/module\.ts$/;

/**
 * Each file costs a short run about 1% more, so all that `run` needs lies in two: the base, and the machine's. What
 * they import but rarely call lies in two more, whose names end in `-rare`.
 * @param {string} id
 * @param {import('rolldown').ChunkingContext} context
 * @returns {string | null}
 */
export function chunkOf(id, context) {
  const users = new Set([id]);
  for (const user of users) for (const importer of context.getModuleInfo(user)?.importers ?? []) users.add(importer);
  const paths = [...users].map((user) => user.replaceAll('\\', '/'));
  const own = paths[0].slice(paths[0].lastIndexOf('/src/'));
  if (own.endsWith('/main.ts')) return null;
  const suffix = RARE.some((pattern) => pattern.test(own)) && !NEEDED.test(own) ? '-rare' : '';
  if (paths.some((path) => /src\/cli\/(run|main)\.ts$/.test(path))) return `base${suffix}`;
  // A long run needs its machine's translator, and none of the other rare code.
  const translated = /\/machines\/(\w+)\/translator\/(?!engine\.ts)/.exec(own)?.[1];
  if (translated) return `${translated}-translator-rare`;
  if (COMPILED.test(own)) return 'ia32-compiled-rare';
  if (!paths.some((path) => /src\/machines\/.+definition\.ts$/.test(path))) return null;
  // MIX needs nothing else of the kit for a short run.
  if (own === '/src/kit/assembler/reporter.ts') return 'base';
  if (own.startsWith('/src/kit/')) return `kit${suffix}`;
  return (/src\/machines\/(\w+)\//.exec(own)?.[1] ?? 'base') + suffix;
}

/**
 * @param {string} name
 * @param {RegExp} pattern
 * @param {(...match: string[]) => string} replace
 * @returns {import('rolldown').Plugin}
 */
function rewriting(name, pattern, replace) {
  return {
    name,
    generateBundle(_, bundle) {
      for (const chunk of Object.values(bundle))
        if (chunk.type === 'chunk') chunk.code = chunk.code.replace(pattern, replace);
    },
  };
}

/** Text that is all ASCII needs no decoding, and half the memory. */
export const asciiOnly = rewriting(
  'ascii-only',
  /[\u0080-\uffff]/g,
  (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
);

/** No module exports a variable that changes, so an export needs no getter. */
export const plainExports = rewriting(
  'plain-exports',
  /Object\.defineProperty\(exports,"([\w$]+)",\{enumerable:true,get:function\(\)\{return ([\w$]+)\}\}\)/g,
  (_, name, value) => `exports.${name}=${value}`,
);
