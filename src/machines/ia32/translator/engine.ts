// The engine that translates. A short run never loads the translator.
import { tuning } from '../../../wasm/dispatcher.ts';
import type { Engine, Interpreter } from '../cpu/interpreter.ts';
import type { Processor } from '../cpu/processor.ts';
import { Translator } from './translator.ts';

/** Interpreting so many instructions takes about as long as setting the translator up. */
const WARM_UP = 100_000;

export function translatingEngine(cpu: Processor, interpreter: Interpreter): Engine {
  let translator: Translator | undefined;
  let hasTried = false;
  return (count) => {
    if (!hasTried && (cpu.instructions >= WARM_UP || tuning.eager)) {
      hasTried = true;
      translator = Translator.for(cpu, interpreter);
    }
    return translator ? translator.run(count) : interpreter.burst(interpreter.current(), count);
  };
}
