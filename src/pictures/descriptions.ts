// Pictures in sentences, for those who cannot see them.
import { plural } from '../core/value.ts';
import type { Marked, NodeBox, NodesPicture, TablePicture } from './picture.ts';

const sentences = (parts: readonly string[]): string => parts.map((part) => `${part}.`).join(' ');

const markText = ({ mark, fresh }: Marked): string => (mark ? ` (${fresh ? 'just ' : ''}${mark})` : '');

export function describeTable({
  title,
  items,
  firstIndex,
  pointers,
  notes,
}: Omit<TablePicture, 'description'>): string {
  const values = items.map((item) => item.text + markText(item)).join(', ');
  return sentences([
    items.length > 0 ? `Table ${title}, from index ${firstIndex}: ${values}` : `Table ${title}`,
    ...pointers.map(({ name, at }) => `${name} is at ${firstIndex + at}`),
    ...notes,
  ]);
}

function linkText({ link, text }: NodeBox): string {
  if (link?.to === 'node') return `${link.thread ? 'is a thread to' : 'leads to'} ${text}`;
  if (link?.to === 'more') return `leads to ${text}, which is not shown`;
  return `is ${text}${link?.to === 'wild' ? ', which is no node' : ''}`;
}

export function describeNodes({ kind, title, fields, nodes, empty, notes }: Omit<NodesPicture, 'description'>): string {
  return sentences([
    `${kind === 'tree' ? 'Tree' : 'List'} ${title}, with ${plural(nodes.length, 'node')}`,
    ...empty.map((name) => `${name} is Λ`),
    ...nodes.flatMap((node) => node.pointers.map((name) => `${name} points to ${node.name}`)),
    ...nodes.map(({ name, boxes, lost }) => {
      const parts = boxes.map((box, i) => `${fields[i]} ${linkText(box)}${markText(box)}`);
      return `Node ${name}${lost ? ', which nothing leads to' : ''}: ${parts.join(', ')}`;
    }),
    ...notes,
  ]);
}
