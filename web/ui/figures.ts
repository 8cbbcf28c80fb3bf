// Counts and costs as the page writes them.
import type { Cost } from '../../src/core/machine.ts';

const FORMAT = new Intl.NumberFormat('en-US');

export function grouped(count: number): string {
  return FORMAT.format(count);
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function costText(cost: Cost): string {
  return Object.entries(cost)
    .map(([unit, amount]) => `${grouped(amount)} ${amount === 1 ? unit.replace(/s$/, '') : unit}`)
    .join(' · ');
}

export function timeText(time: number): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
