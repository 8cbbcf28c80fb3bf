// The picture of a list or a tree. It follows the run up to the present, to learn where its nodes have stood.
import { overlaps } from '../core/base-machine.ts';
import type { Machine, Step } from '../core/machine.ts';
import { formatWord } from '../core/radix.ts';
import type { Value } from '../core/value.ts';
import { symbolicAddress } from '../debug/locations.ts';
import { hexText } from '../debug/wording.ts';
import { wordBits } from '../debug/words.ts';
import { describeNodes } from './descriptions.ts';
import { type Field, readField, readingOf } from './fields.ts';
import type { Link, NodeBox, NodesPicture } from './picture.ts';
import { type Seat, seatList, seatTree } from './seating.ts';
import { type Graph, nodeOf, type Pointer, type Structure, type Target } from './structure.ts';
import type { Trail } from './trail.ts';

/** A lost node stays in the picture until the links have been written this many more times. */
const LINGERING = 3;

/** Of a long address in hexadecimal, the end is enough to tell nodes apart. */
function addressLabel(machine: Machine, address: bigint): string {
  const symbolic = symbolicAddress(machine, address);
  if (symbolic && !symbolic.includes('+')) return symbolic;
  return machine.formatAddress(address).replace(/^(#|0x).{3,}(?=.{3}$)/, '$1…');
}

const wildText = (machine: Machine, value: Value): string =>
  wordBits(machine) && !machine.radix ? hexText(machine, value) : formatWord(machine, value, 1);

/** Where words are parted into fields, a node of a list has a row for each word. A tree keeps its links left and right. */
function rowsOf(kind: Structure['kind'], fields: readonly Field[]): number[] {
  const isStacked = kind === 'list' && fields.some(({ part }) => part);
  const words = [...new Set(fields.map(({ offset }) => offset))].sort((a, b) => Number(a - b));
  return fields.map(({ offset }) => (isStacked ? words.indexOf(offset) : 0));
}

export class Nodes {
  private readonly structure: Structure;
  private seats: readonly Seat[] = [];
  private hasBegun = false;
  /** The nodes that have been members, each with the number of writes for which it has been lost. */
  private readonly former = new Map<bigint, number>();

  constructor(structure: Structure) {
    this.structure = structure;
  }

  /** Takes the step that the machine has just made. */
  follow(step: Step): void {
    if (this.hasBegun && !this.writesLink(step)) return;
    this.hasBegun = true;
    const { members, lost, nodes } = this.arrange();
    for (const node of members) this.former.set(node, 0);
    for (const [node, writes] of this.former) {
      if (!nodes.has(node) || writes >= LINGERING) this.former.delete(node);
      else this.former.set(node, lost.has(node) ? writes + 1 : 0);
    }
  }

  draw(trail: Trail): NodesPicture {
    const { kind, heads, links, data, format, survey } = this.structure;
    const { machine } = survey;
    const graph = this.arrange();
    const order = this.seats.map(({ node }) => node);
    const fields = [...links.slice(0, links.length >> 1), ...data, ...links.slice(links.length >> 1)];
    const spots = order.flatMap((node) => fields.map((field) => ({ ...field, address: node + field.offset })));
    const marks = trail.marksOn(spots);
    const linkBox = (target: Target): { text: string; link: Link } => {
      if (target.to === 'null') return { text: 'Λ', link: target };
      if (target.to === 'wild') return { text: wildText(machine, target.value), link: { to: 'wild' } };
      const at = order.indexOf(target.address);
      const link: Link = at < 0 ? { to: 'more' } : { to: 'node', at, thread: target.thread };
      return { text: addressLabel(machine, target.address), link };
    };
    const nodes = this.seats.map(({ node, depth = 0 }, i) => ({
      address: node,
      name: addressLabel(machine, node),
      depth,
      lost: graph.lost.has(node),
      pointers: graph.pointers
        .filter(({ target }) => nodeOf(target) === node)
        .flatMap(({ name }) => (name === `&${addressLabel(machine, node)}` ? [] : name)),
      boxes: fields.map((field, k): NodeBox => {
        const [target, value] = [graph.nodes.get(node)?.[links.indexOf(field)], readField(machine, field, node)];
        const text = value === undefined ? '?' : readingOf(machine, field, value, format).text;
        return { address: node + field.offset, text, ...(target && linkBox(target)), ...marks[i * fields.length + k] };
      }),
    }));
    const isEmpty = ({ isHead, target }: Pointer): boolean => !!isHead && target?.to === 'null';
    const noteOn = ({ name, target }: Pointer): string[] => {
      if (!target) return [`${name} has no value now`];
      if (target.to === 'node' && graph.nodes.has(target.address)) return [];
      return [`${name} = ${linkBox(target).text}${target.to === 'wild' ? ', which is no node' : ''}`];
    };
    const picture = {
      kind,
      title: heads.map(({ name }) => name.replace(/^&/, '')).join(', '),
      fields: fields.map(({ name }) => name),
      rows: rowsOf(kind, fields),
      nodes,
      empty: graph.pointers.filter(isEmpty).map(({ name }) => name),
      notes: [
        ...graph.pointers.filter((pointer) => !isEmpty(pointer)).flatMap(noteOn),
        ...(graph.isCut ? [`only ${nodes.length} nodes are shown`] : []),
      ],
    };
    return { ...picture, description: describeNodes(picture) };
  }

  private arrange(): Graph {
    const graph = this.structure.explore([...this.former.keys()]);
    this.seats = (this.structure.kind === 'tree' ? seatTree : seatList)(this.seats, graph);
    return graph;
  }

  /** While there are no nodes, any write may be the one that makes the first. */
  private writesLink({ accesses }: Step): boolean {
    const writes = accesses.filter(({ kind }) => kind === 'write');
    if (writes.length === 0 || this.seats.length === 0) return writes.length > 0;
    const { heads, links } = this.structure;
    const watched = [
      ...heads.flatMap(({ home }) => (typeof home === 'bigint' ? { address: home, size: 1 } : [])),
      ...this.seats.flatMap(({ node }) => links.map(({ offset, size }) => ({ address: node + offset, size }))),
    ];
    return writes.some((write) => watched.some((range) => overlaps(write, range)));
  }
}
