// The `mmix` command.
import { runCommand } from '../../node/command.ts';
import { mmix } from './command.ts';
import { STATUS } from './environment.ts';
import { nodeEnvironment } from './node-environment.ts';

void runCommand('mmix', () => mmix(process.argv.slice(2), nodeEnvironment()), STATUS.panic);
