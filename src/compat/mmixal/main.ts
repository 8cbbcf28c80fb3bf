// The `mmixal` command.
import { runCommand } from '../../node/command.ts';
import { FATAL, mmixal } from './command.ts';

void runCommand('mmixal', () => mmixal(process.argv.slice(2)), FATAL);
