// The terms of the CDC 6600's instructions, for the narrator. An instruction's form in COMPASS is nearly its phrase.
import { mapped, type Narration, type Reading, type Scene, type Script, type Term } from '../../core/narration.ts';
import { slotOf, wordOf } from '../../core/slots.ts';
import { formatValue, type Value } from '../../core/value.ts';
import * as op from './instructions.ts';
import { ONES_COMPLEMENT } from './integers.ts';
import type { Cdc6600Machine } from './machine.ts';
import { type Service, serviceOf } from './services.ts';
import { constantOf, numeral, parcelsOf, realText } from './text.ts';

const SERVICES: Readonly<Record<Service, string>> = {
  ENDRUN: 'end the run',
  WRITEC: 'ask the system to write a line (WRITEC)',
  READC: 'ask the system for a line (READC)',
  'CDD=': 'turn X1 into decimal digits (CDD=)',
  'COD=': 'turn X1 into octal digits (COD=)',
};

const real = (word: Value): string => realText(BigInt(word));

/** A word that is only moved may be anything: an integer has no exponent, and a real is normalized. */
function anything(word: Value): string {
  const integer = ONES_COMPLEMENT.signed(BigInt(word), op.WORD_BITS);
  const magnitude = BigInt(integer < 0 ? -integer : integer);
  if (magnitude >> 48n === 0n) return formatValue(integer);
  const isReal = (magnitude >> 47n) & 1n && Math.abs(Number(magnitude >> 48n) - 0o1720) < 0o200;
  return isReal ? real(word) : numeral(word);
}

function formulaOf({ form, unit }: op.Operation): string {
  if (unit !== 'boolean') return form.replace(/[-+*/]/, (sign) => ` ${{ '-': '−', '*': '×' }[sign] ?? sign} `);
  const words = form.replace(/(?<=.)[-+*]/, (sign) => ` ${{ '*': 'and', '+': 'or' }[sign] ?? 'xor'} `);
  return words.replace('-', form === '-Xk' ? '−' : 'not ');
}

/** B0 is always zero, and COMPASS leaves it out. */
function increment(operation: op.Operation, parcel: number, terms: Record<string, Term>, scene: Scene): Script {
  const target = operation.mnemonic.slice(1);
  const isB0 = (name: string): boolean => terms[name].name === 'B0';
  const negative = Number(terms.K.before) >= op.MEMORY_SIZE;
  const sum = formulaOf(operation)
    .replace(/^(Bj) \+ /, (all, name) => (isB0(name) ? '' : all))
    .replace(/ [+−] (Bk)$/, (all, name) => (isB0(name) ? '' : all))
    .replace(' + K', negative ? ' − MINUS' : terms.K.before ? ' + K' : '');
  const MINUS = scene.number(Number(terms.K.before) ^ op.ADDRESS, { bits: op.ADDRESS_BITS });
  const transfer = op.transferOf(parcel);
  const [access] = scene.accesses;
  if (!transfer || !access)
    return {
      phrase: terms[target].name === 'B0' ? 'do nothing, since B0 stays 0' : `${target} ← ${sum}`,
      terms: { ...terms, MINUS },
    };
  const registers = (sum.match(/[ABX][jk]/g) ?? []).map((name) => terms[name]);
  const isNamed = sum.includes('K') && terms.K.reading === 'address';
  const how = registers.length === 0 ? 'direct' : isNamed ? 'indexed' : 'pointed';
  const way = isNamed
    ? `with ${registers.map((each) => scene.shown(each)).join()}`
    : `by way of ${registers.map(({ name }) => name).join(' and ')}`;
  const CELL = scene.cell(access.address, 1, how, { note: how === 'direct' ? undefined : way });
  const phrase = `${transfer === 'load' ? 'Xi ← CELL' : 'CELL ← Xi'}; leave the address in &Ai`;
  return { phrase, terms: { ...terms, CELL }, reading: anything, quiet: true };
}

function readingOf({ code, mnemonic, form }: op.Operation, scene: Scene): Reading {
  if (form === 'Xj' || form === '-Xk' || code === op.TEST_X) return anything;
  if (code === op.DX_PRODUCT && /\sIX/i.test(scene.source ?? '')) return 'signed';
  return /^[FRDNZ]X/.test(mnemonic) ? real : /^(IX|AX)/.test(mnemonic) ? 'signed' : 'bits';
}

export const narration: Narration<Cdc6600Machine> = {
  scriptOf(machine, scene) {
    const { address, flow } = scene.instruction;
    const parcels = parcelsOf(BigInt(machine.readCell(wordOf(Number(address)))), slotOf(Number(address)));
    const [parcel] = parcels;
    const [operation, service] = [op.operationOf(parcel), serviceOf(parcel)];
    if (service)
      return { phrase: SERVICES[service], terms: { X1: scene.register('X1', { reading: 'signed' }) }, reading: 'bits' };
    if (!operation || (flow !== 'next' && flow !== 'branch')) return { phrase: flow === 'halt' ? 'halt' : 'jump' };
    const terms: Record<string, Term> = {
      K: scene.number(constantOf(parcels), { bits: op.ADDRESS_BITS }),
      jk: { before: parcel & 0o77, after: parcel & 0o77, reading: 'unsigned' },
    };
    for (const [shift, field] of [...'kji'].entries()) {
      const number = (parcel >> (3 * shift)) & 7;
      terms[`X${field}`] = scene.register(`X${number}`);
      terms[`A${field}`] = scene.register(`A${number}`, { reading: 'signed' });
      terms[`B${field}`] = scene.register(`B${number}`, { reading: 'signed' });
    }
    const { unit, meaning, code, form } = operation;
    if (unit === 'increment') return increment(operation, parcel, terms, scene);
    const reading = readingOf(operation, scene);
    if (unit === 'branch') {
      const phrase = meaning
        .replace('Jump to K', 'jump')
        .replace(/;.*|:.*/, '')
        .replace('+0 or -0', 'zero')
        .replace(/has the sign (\w+)/, (_, sign) => `is ${sign === 'plus' ? 'not ' : ''}negative`);
      return { phrase: terms.Bj.name === 'B0' ? phrase.replace('Bj', '0') : phrase, terms, reading };
    }
    if (unit === 'shift' || code === op.CX || code === op.NO) {
      // A negative count turns LX into AX, and AX into LX.
      const turns = (code === op.LX_B || code === op.AX_B) && Number(terms.Bj.before) >= op.MEMORY_SIZE;
      if (turns) terms.Bj = mapped(terms.Bj, (count) => Number(count) ^ op.ADDRESS, { name: `−${terms.Bj.name}` });
      if (code === op.CX) terms.Xi = { ...terms.Xi, reading: 'signed' };
      const phrase = turns ? op.operationOf((code ^ 1) << 9)?.phrase : operation.phrase;
      return { phrase: terms.Bj.name === 'B0' ? phrase?.replace(/; Bj ←.*/, '') : phrase, terms, reading };
    }
    const half = /^DX/.test(operation.mnemonic) && reading === real ? 'the lower half of ' : '';
    const isClearing = form === 'Xj-Xk' && unit === 'boolean' && terms.Xj.name === terms.Xk.name;
    return { phrase: `Xi ← ${isClearing ? '0' : half + formulaOf(operation)}`, terms, reading };
  },
  pattern: (value) => numeral(value),
};
