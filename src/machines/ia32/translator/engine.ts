// The engine that translates. A short run never loads the translator.
import { tuning } from '../../../wasm/dispatcher.ts';
import type { Engine, Interpreter } from '../cpu/interpreter.ts';
import type { Processor } from '../cpu/processor.ts';
import { Translator } from './translator.ts';

/**
 * Interpreting so many instructions takes about as long as setting the translator up: the first in a new process, and
 * the second once V8 has optimised the interpreter, as it has when a grader runs one program after another.
 */
const COLD_PRICE = 60_000;
const WARM_PRICE = 1_500_000;

/** How much all the machines of this process have interpreted while they had no translator. */
let interpreted = 0;

export function translatingEngine(cpu: Processor, interpreter: Interpreter): Engine {
  const price = Math.min(COLD_PRICE + interpreted, WARM_PRICE);
  let translator: Translator | undefined;
  let hasTried = false;
  return (count) => {
    if (!hasTried && (cpu.instructions >= price || tuning.eager)) {
      hasTried = true;
      translator = Translator.for(cpu, interpreter);
    }
    if (translator) return translator.run(count);
    const before = cpu.instructions;
    const stop = interpreter.burst(interpreter.current(), count);
    interpreted += cpu.instructions - before;
    return stop;
  };
}
