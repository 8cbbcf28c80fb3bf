// Prints a link for students.
import { stderr, stdout } from '../node/output.ts';
import { LOOPBACK, USUAL_PORT } from '../node/site-server.ts';
import { lengthWarning } from '../project/share.ts';

/** Without the address of an `ide`, it leads to the one that `mixlab ide` serves. */
export function printLink(ide: string | undefined, fragment: string): void {
  const link = `${ide?.replace(/#.*/s, '') ?? `http://${LOOPBACK}:${USUAL_PORT}/`}#${fragment}`;
  stdout.write(`${link}\n`);
  const warning = lengthWarning(link);
  if (warning) stderr.write(`${warning}\n`);
  if (ide === undefined)
    stderr.write('this link works where "mixlab ide" is running; --ide URL names an IDE on the web\n');
}
