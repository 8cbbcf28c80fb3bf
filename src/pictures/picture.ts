// What a picture shows at one moment, as plain data that is already in words and figures. Front ends give it a shape.
import type { Remark } from './remarks.ts';

export interface Marked {
  /** Set if it is among the last that the program has read or written. */
  readonly mark?: 'read' | 'written';
  /** Whether the very last instruction did that. */
  readonly fresh?: boolean;
}

/** An item of a table, or a field of a node. */
export interface Box extends Marked {
  readonly address: bigint;
  readonly text: string;
}

interface Captioned {
  readonly title: string;
  /** What the drawing has no place for, such as `P = Λ`. */
  readonly notes: readonly string[];
  /** The whole picture in sentences. */
  readonly description: string;
}

export interface TablePicture extends Captioned {
  readonly kind: 'table' | 'bars';
  /** A window on the table. */
  readonly items: readonly (Box & { readonly value: number })[];
  /** The index of the first item shown. */
  readonly firstIndex: number;
  /** Values that no bar exceeds, with zero between them. */
  readonly range: readonly [low: number, high: number];
  /** Each is at a place among `items`, or just before the first or after the last. */
  readonly pointers: readonly { readonly name: string; readonly at: number }[];
}

/** Where a link leads: to the node at a place in `nodes`, to Λ, to what cannot be a node, or to a node that is not shown. */
export type Link =
  { readonly to: 'node'; readonly at: number; readonly thread: boolean } | { readonly to: 'null' | 'wild' | 'more' };

export interface NodeBox extends Box {
  readonly link?: Link;
}

export interface PictureNode {
  readonly address: bigint;
  /** Its label in the source, or its address. */
  readonly name: string;
  readonly boxes: readonly NodeBox[];
  /** The variables and registers that point to it. */
  readonly pointers: readonly string[];
  /** Its level in a tree. */
  readonly depth: number;
  /** Set if it has just left the structure, and nothing leads to it any more. */
  readonly lost: boolean;
}

export interface NodesPicture extends Captioned {
  readonly kind: 'list' | 'tree';
  /** The name of each box of a node. */
  readonly fields: readonly string[];
  /** The row of a node in which each box stands, from 0 at the top. */
  readonly rows: readonly number[];
  /** From left to right. */
  readonly nodes: readonly PictureNode[];
  /** The heads that are Λ. */
  readonly empty: readonly string[];
}

/** In place of a picture: what is wrong with its remark, or why it cannot be drawn at this moment. */
export interface NoPicture {
  readonly kind: 'none';
  readonly title: string;
  readonly problem: string;
}

export type Picture = TablePicture | NodesPicture | NoPicture;

export interface PinnedPicture {
  readonly remark: Remark;
  readonly picture: Picture;
}
