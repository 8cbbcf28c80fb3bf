// The `mixvm` command.
import { runCommand } from '../../node/command.ts';
import { processWorld } from '../mdk/world.ts';
import { mixvm } from './command.ts';
import { processKeyboard } from './keyboard.ts';

void runCommand('mixvm', () => mixvm(process.argv.slice(2), processWorld(), processKeyboard()), 1);
