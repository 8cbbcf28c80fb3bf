// Grades submissions on several threads. A submission that takes too long, exhausts its thread's memory or crashes it
// fails alone: the thread is replaced, and the rest go on.
import { Worker } from 'node:worker_threads';
import { failedSubmission, type SubmissionResult } from '../analysis/grade/results.ts';
import type { TestSpec } from '../analysis/grade/spec.ts';
import type { InputFile } from '../core/definition.ts';
import { InputError } from '../core/errors.ts';
import { plural } from '../core/value.ts';
import { errorCode } from './system-error.ts';

export interface GradingJob {
  readonly spec: TestSpec;
  /** Linked to every submission. */
  readonly modules: readonly InputFile[];
}

export interface SubmissionFile {
  /** As reports show it. */
  readonly name: string;
  readonly path: Uint8Array;
}

export type GradingReply = { readonly result: SubmissionResult } | { readonly wrongSpec: string };

export interface PoolOptions {
  /** The built grading-worker. */
  readonly script: URL;
  readonly threads: number;
  readonly signal: AbortSignal;
  readonly onProgress: (done: number) => void;
}

const HEAP_MIB = 1024;

class Grader {
  private readonly job: GradingJob;
  private readonly script: URL;
  private worker: Worker | undefined;
  private giveUp: (why: string) => void = () => {};

  constructor(job: GradingJob, script: URL) {
    this.job = job;
    this.script = script;
  }

  grade(file: SubmissionFile): Promise<GradingReply> {
    const { job, script } = this;
    this.worker ??= new Worker(script, { workerData: job, resourceLimits: { maxOldGenerationSizeMb: HEAP_MIB } });
    const { worker } = this;
    return new Promise((resolve) => {
      const { seconds } = job.spec.limits;
      const timer = setTimeout(() => this.giveUp(`it took over ${plural(seconds, 'second')}`), 1000 * seconds);
      const settle = (reply: GradingReply): void => {
        clearTimeout(timer);
        worker.off('message', settle).off('error', crashed);
        this.giveUp = () => {};
        resolve(reply);
      };
      const crashed = (error: Error): void =>
        this.giveUp(
          errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY'
            ? 'it used up the memory of the grader'
            : `mixlab failed on it, please report this: ${error.message}`,
        );
      this.giveUp = (why) => {
        settle({ result: failedSubmission(job.spec, file.name, why) });
        this.stop();
      };
      worker.on('message', settle).on('error', crashed).postMessage(file);
    });
  }

  stop(): void {
    const { worker } = this;
    this.worker = undefined;
    this.giveUp('grading was stopped');
    void worker?.on('error', () => {}).terminate();
  }
}

/**
 * The results in the order of `files`; nothing if the signal stopped the work.
 * @throws InputError when the spec proves wrong.
 */
export async function gradeAll(
  job: GradingJob,
  files: readonly SubmissionFile[],
  { script, threads, signal, onProgress }: PoolOptions,
): Promise<SubmissionResult[] | undefined> {
  const graders = Array.from({ length: Math.min(threads, files.length) }, () => new Grader(job, script));
  const results = new Array<SubmissionResult>(files.length);
  const complaints: string[] = [];
  let [next, done] = [0, 0];
  const stop = (): void => {
    next = files.length;
    for (const grader of graders) grader.stop();
  };
  signal.addEventListener('abort', stop);
  const work = async (grader: Grader): Promise<void> => {
    while (next < files.length) {
      const index = next++;
      const reply = await grader.grade(files[index]);
      if ('wrongSpec' in reply) complaints.push(reply.wrongSpec);
      results[index] =
        'result' in reply ? reply.result : failedSubmission(job.spec, files[index].name, reply.wrongSpec);
      onProgress(++done);
    }
  };
  try {
    await Promise.all(graders.map(work));
    if (signal.aborted) return undefined;
    // One odd submission, such as a 16-bit program among 32-bit ones, must not pass for a wrong spec and stop the class.
    const ran = results.filter(({ cases }) => cases.every(({ instructions }) => instructions !== undefined));
    if (complaints.length > ran.length) throw new InputError(complaints[0]);
    return results;
  } finally {
    stop();
  }
}
