// A thread that grades the submissions that it is sent, one at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { grade } from '../analysis/grade/grade.ts';
import { failedSubmission } from '../analysis/grade/results.ts';
import { SpecError } from '../analysis/grade/spec.ts';
import { complete } from '../analysis/task.ts';
import { InputError } from '../core/errors.ts';
import { entryNamed } from '../core/load.ts';
import { MACHINES } from '../machines/registry.ts';
import { readInputFileAt } from './files.ts';
import type { GradingJob, GradingReply, SubmissionFile } from './grading-pool.ts';

const { spec, modules }: GradingJob = workerData;
const loaded = entryNamed(MACHINES, spec.machine).load();

async function reply({ name, path }: SubmissionFile): Promise<GradingReply> {
  const definition = await loaded;
  try {
    return { result: complete(grade(definition, spec, [readInputFileAt(Buffer.from(path), name), ...modules])) };
  } catch (error) {
    if (error instanceof SpecError) return { wrongSpec: error.message };
    if (error instanceof InputError) return { result: failedSubmission(spec, name, error.message) };
    throw error;
  }
}

parentPort?.on('message', async (file: SubmissionFile) => parentPort?.postMessage(await reply(file)));
