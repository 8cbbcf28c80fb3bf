import fc from 'fast-check';
import { expect, test } from 'vitest';
import wabt from 'wabt';
import { block, brIf, Label, ret } from '../../src/wasm/code.ts';
import { structure } from '../../src/wasm/control-flow.ts';
import { findLoops, loopHeaders } from '../../src/wasm/loops.ts';
import { WasmModule } from '../../src/wasm/module.ts';
import { f32, f64, i32, i64 } from '../../src/wasm/operators.ts';

const memory = new WebAssembly.Memory({ initial: 1 });

test('wabt reads every operator under the name it has here', async () => {
  const tools = await wabt();
  for (const [type, operators] of Object.entries({ i32, i64, f32, f64 })) {
    for (const [name, make] of Object.entries(operators)) {
      if (name === 'select') continue;
      const module = new WasmModule();
      const made = make(0, 0);
      module.function([], undefined).body = { effect: made.code ?? made.effect };
      const text = tools.readWasm(module.encode(), { check: false, sat_float_to_int: true }).toText({});
      expect(text).toMatch(new RegExp(`${type}\\.${name}\\b`));
    }
  }
});

test('constants of any size come back unchanged', () => {
  const values = fc.tuple(fc.integer(), fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }), fc.double());
  fc.assert(
    fc.property(values, (constants) => {
      const module = new WasmModule();
      const functions = [i32.const(constants[0]), i64.const(constants[1]), f64.const(constants[2])].map((value) => {
        const fn = module.function([], value.type);
        fn.body = ret(value);
        return fn;
      });
      const exported = module.instantiate(memory);
      expect(functions.map((fn) => exported(fn)())).toEqual(constants);
    }),
  );
});

test('any graph, entered anywhere, is walked along the same path as in a plain simulation', () => {
  const graphs = fc.integer({ min: 1, max: 14 }).chain((size) => {
    const node = fc.nat(size - 1);
    return fc.tuple(
      fc.array(fc.array(node, { maxLength: 2 }), { minLength: size, maxLength: size }),
      fc.uniqueArray(node, { minLength: 1, maxLength: 3 }),
      fc.array(fc.nat(5), { minLength: 60, maxLength: 60 }),
    );
  });
  fc.assert(
    fc.property(graphs, ([graph, entries, choices]) => {
      // A node without successors jumps to an entry through the table.
      const follow = (node, choice) =>
        (graph[node].length ? graph[node] : entries).at(choice % (graph[node].length || entries.length));
      const expected = [entries[0]];
      for (const choice of choices) expected.push(follow(expected.at(-1), choice));

      const path = [];
      const module = new WasmModule();
      const visit = module.import(['i32'], 'i32', (node) => expected[path.push(node)] ?? -1);
      const fn = module.function(['i32'], undefined);
      const [next] = fn.parameters;
      const wanted = fn.local('i32');
      const out = new Label();
      const emit = (node, jumps) => [
        brIf(i32.lt_s(wanted.tee(visit.call(node)), 0), out),
        graph[node].length === 2 ? jumps.toIf(i32.eq(wanted, graph[node][1]), graph[node][1]) : [],
        graph[node].length > 0 ? jumps.to(graph[node][0]) : [next.set(wanted), jumps.dispatch()],
      ];
      fn.body = block(out, structure({ graph, entries, next, otherwise: out, emit }));
      module.instantiate(memory)(fn)(entries[0]);
      expect(path).toEqual(expected);
    }),
    { numRuns: 500 },
  );
});

test('a loop entered in its middle has its header there', () => {
  expect(loopHeaders(findLoops([[2], [2], [1, 3], []], [0]))).toEqual([2]);
});
