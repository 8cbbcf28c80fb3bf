// npm run bench [-- [--quick] SUITE...]: runs the suites of bench/suites, all of them by default.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { oneOf } from '../src/core/settings.ts';
import { quick, type Suite } from './harness.ts';

/** The suites of the quick form, which has the headline figures and takes under ten minutes. */
const QUICK = ['start-up', 'mix', 'mmix', 'mmix-system', 'ia32', 'check', 'debug'];

const names = readdirSync(new URL('suites', import.meta.url)).map((file) => file.replace(/\.ts$/, ''));
const chosen = process.argv
  .slice(2)
  .filter((word) => word !== '--quick')
  .map((name) => oneOf('a suite', name, names));

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model.trim()}`);
for (const name of chosen.length > 0 ? chosen : quick ? QUICK : names) {
  const { suite }: { suite: Suite } = await import(`./suites/${name}.ts`);
  console.log(`\n== ${suite.title} ==`);
  await suite.run();
}
