import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { drawPictures, remarkProblems } from '../../src/pictures/pins.ts';
import { remarksIn } from '../../src/pictures/remarks.ts';
import { drawStack } from '../../src/pictures/stack.ts';
import { debugging } from '../debug/support.ts';
import { root } from '../support/command.ts';

export const example = (path: string) => readFileSync(join(root, 'examples', path), 'utf8');

/** A program under the debugger, with the pictures that it pins. */
export async function pictured(name: string, text: string, input = '') {
  const { debug, program } = await debugging(name, text, { input });
  const { machine } = debug;
  const remarks = remarksIn(program.sources);
  const start = machine.memoryStack?.(0).top.address;
  return {
    debug,
    problems: () => remarkProblems(machine, remarks),
    picture: (index = 0) => drawPictures(debug, remarks)[index].picture,
    stack: () => drawStack(debug, start),
    goTo: (time: number) => debug.goTo(time).finish(),
    /** Runs to a label, so many times. */
    reach(label: string, times = 1) {
      for (let i = 0; i < times; i++) debug.runTo([BigInt(debug.evaluate(label))], { anyDepth: true }).finish();
    },
  };
}

export const texts = ({ items }) => items.map(({ text }) => text).join(' ');

export const pointersOf = ({ pointers, firstIndex }) =>
  Object.fromEntries(pointers.map(({ name, at }) => [name, firstIndex + at]));

/** Each node from left to right, with `^` before each of its pointers, and the key of the node that each link leads to. */
export function sketch({ nodes }) {
  const keyOf = (node) => node.boxes.find(({ link }) => !link).text;
  const boxText = ({ link, text }) =>
    link?.to === 'node' ? `${link.thread ? '~' : '>'}${keyOf(nodes[link.at])}` : link ? `:${link.to}` : text;
  return nodes.map(
    (node) =>
      (node.lost ? '!' : '') + node.boxes.map(boxText).join('') + node.pointers.map((name) => `^${name}`).join(''),
  );
}

export const keysOf = ({ nodes }) => nodes.map(({ boxes }) => boxes.find(({ link }) => !link).text).join(' ');
