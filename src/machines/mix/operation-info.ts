// The instructions and directives of a model, as hover texts and reference pages show them.
import type { OperationInfo } from '../../core/definition.ts';
import { DIRECTIVES } from './assembler/directives.ts';
import type { Operation } from './instructions.ts';
import { type ModelSettings, modelFor } from './model.ts';
import { formatFieldSpec } from './word.ts';

const F_PARTS = { field: '(L:R)', unit: '(UNIT)', count: '(COUNT)', variant: '', none: '' } as const;

function describe({ mnemonic, code, field, fieldRole, addressRole, time, meaning }: Operation): OperationInfo {
  const usual = fieldRole === 'field' ? `(${formatFieldSpec(field)})` : field;
  const f = fieldRole === 'unit' ? 'the unit' : fieldRole === 'variant' ? field : `${usual} by default`;
  return {
    mnemonic,
    kind: 'instruction',
    operands: addressRole === 'none' ? '' : `ADDRESS,I${F_PARTS[fieldRole]}`,
    meaning,
    encoding: `C = ${code}, F = ${f}`,
    cost: fieldRole === 'count' ? `(${time} + 2F)u` : `${time}u`,
  };
}

export function operationInfo(settings?: ModelSettings): OperationInfo[] {
  const directives = [...DIRECTIVES].map(
    ([mnemonic, { operands, meaning }]): OperationInfo => ({ mnemonic, kind: 'directive', operands, meaning }),
  );
  return [...modelFor(settings).operations.map(describe), ...directives];
}
