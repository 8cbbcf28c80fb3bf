// The C library, with the teaching libraries that are built on it. Its results are glibc's on the i386; docs/machines/c-library.md
// lists where they are not.
import type { Library, Routine } from '../library/library.ts';
import { THREAD_BLOCK } from '../library/stub.ts';
import { ASM_IO } from './asm-io.ts';
import { routinesOf } from './functions.ts';
import { HEAP } from './heap.ts';
import { MATH } from './math.ts';
import { PROCESS } from './process.ts';
import { SASM } from './sasm.ts';
import { bsearch, qsort } from './sorting.ts';
import { STDIO } from './stdio.ts';
import { div, STDLIB } from './stdlib.ts';
import { openStandardStreams } from './stream.ts';
import { STRINGS } from './strings.ts';
import { AT } from './variables.ts';

const routines = new Map<string, Routine>(
  Object.entries({
    ...routinesOf({ ...STDIO, ...STDLIB, ...HEAP, ...MATH, ...STRINGS }),
    div,
    ldiv: div,
    qsort,
    bsearch,
    ...PROCESS,
    ...ASM_IO,
    ...SASM,
  }),
);

const { stdin, stdout, stderr, environ } = AT;
const variables = new Map(
  Object.entries({ stdin, stdout, stderr, environ, __io_value: AT.ioValue, __io_eax: AT.ioSavedEax }),
);

/** The names that glibc's headers put in place of the usual ones, and the underscore that Windows and macOS put before a name. */
const DECORATED = /^__(mem\w+|st[rp]\w+|longjmp)_chk$|^(?:__isoc(?:99|23)_|_IO_|_)(.+)$|^(.+)(?:64|_unlocked)$/;

/** What gcc's stack protector reads at gs:20. Its first byte is zero, as glibc's is. */
const [CANARY, CANARY_OFFSET] = [0x5ac3e100, 20];

export const libc: Library = {
  routines,
  variables,
  spelling: (name) =>
    routines.has(name) || variables.has(name) ? name : (DECORATED.exec(name)?.slice(1).find(Boolean) ?? name),
  initial(page) {
    const words: number[] = [];
    openStandardStreams(words, page);
    words[environ / 4] = page + AT.noStrings;
    words[(THREAD_BLOCK + CANARY_OFFSET) / 4] = CANARY;
    return words;
  },
};
