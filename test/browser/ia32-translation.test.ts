import { expect, test } from 'vitest';
import { link, useIde } from './ide.ts';

const { open } = useIde();

/** Exits with the low byte of the 32nd Fibonacci number, 2178309, after some 50 million instructions. */
const FIBONACCI = `global _start
_start: mov ecx, 32
        call fibonacci
        movzx ebx, al
        mov eax, 1
        int 0x80
fibonacci:
        mov eax, ecx
        cmp ecx, 2
        jb .end
        push ecx
        dec ecx
        call fibonacci
        xchg eax, [esp]
        lea ecx, [eax - 2]
        call fibonacci
        pop edx
        add eax, edx
.end:   ret
`;

test('a long IA-32 run is translated in the page, and can be stepped back', async () => {
  const ide = await open(await link('ia32', { 'fibonacci.asm': FIBONACCI }));
  const workers = ide.page.workers();
  for (const worker of workers) {
    await worker.evaluate(() => {
      globalThis.instances = 0;
      globalThis.WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
        construct: (...args) => {
          const instance = Reflect.construct(...args);
          globalThis.instances++;
          return instance;
        },
      });
    });
  }
  await ide.move('Run', 'exited with status 5');
  const counts = await Promise.all(workers.map((worker) => worker.evaluate(() => globalThis.instances)));
  // The first module is the runtime, and the next holds the program.
  expect(Math.max(...counts)).toBeGreaterThan(1);
  await ide.move('Step back', /^(?!Halted)/);
  await ide.move('Step', 'exited with status 5');
});
