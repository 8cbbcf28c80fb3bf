// The `mixasm` command.
import { runCommand } from '../../node/command.ts';
import { processWorld } from '../mdk/world.ts';
import { mixasm } from './command.ts';

void runCommand('mixasm', () => mixasm(process.argv.slice(2), processWorld()), 1);
