// What `mmixal` makes of a source file: the object file, the listing and the messages. All text is in byte strings.
import { Assembler } from '../../machines/mmix/assembler/assembler.ts';
import { objectOf, symbolTrie } from '../../machines/mmix/assembler/object.ts';
import { bytesOfString, sourceLines } from './byte-strings.ts';
import { listing } from './listing.ts';
import { complaintAbout } from './wording.ts';

export interface Translation {
  /** With the time stamp 0. It is made in spite of errors, but not after a fatal one. */
  readonly object?: Uint8Array;
  readonly listing: () => string;
  readonly messages: string;
  readonly errors: number;
}

export function translate(file: string, source: Uint8Array, expand: boolean): Translation {
  const assembler = new Assembler({ file, bytesOf: bytesOfString, expand });
  for (const text of sourceLines(source)) assembler.addLine({ text, plain: text });
  assembler.finish();

  const messages: string[] = [];
  let errors = 0;
  const error = (message: string): void => {
    messages.push(`${message}\n`);
    errors++;
  };
  let place = { file, line: 0 };
  for (const event of assembler.events) {
    if (event.kind === 'line') place = event;
    const complaint = event.kind === 'problem' ? complaintAbout(event.problem) : undefined;
    if (!complaint) continue;
    const where = `"${place.file}", line ${place.line}`;
    if (complaint.level === 'error') error(`${where}: ${complaint.text}!`);
    else messages.push(`${where} ${complaint.level}: ${complaint.text}\n`);
    if (complaint.level === 'fatal error') {
      return { listing: () => listing(assembler.events), messages: messages.join(''), errors };
    }
  }

  const trie = symbolTrie(assembler.symbols, bytesOfString);
  for (const { kind, symbol } of trie.entries('node'))
    if (kind === 'undefined') error(`undefined symbol: ${symbol.name}`);
  for (const [digit, { awaited }] of assembler.symbols.forward.entries()) {
    if (awaited.length > 0) error(`undefined local symbol ${digit}F`);
  }
  if (errors > 0) messages.push(errors === 1 ? '(One error was found.)\n' : `(${errors} errors were found.)\n`);
  return {
    object: objectOf(assembler, file, trie, bytesOfString),
    listing: () => listing(assembler.events, trie.entries('name')),
    messages: messages.join(''),
    errors,
  };
}
