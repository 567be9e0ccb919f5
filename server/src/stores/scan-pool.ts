// Runs the jobs of a scan: on the main thread when they are few, otherwise on a worker for each core.
import { on } from 'node:events';
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Task } from '../system/task.ts';
import type { RecordData } from './records.ts';
import { runScanJob, type ScanJob } from './scan-job.ts';

/** Fewer jobs than this are done before a worker would be up to speed. */
const MIN_JOBS_FOR_WORKERS = 16;
const MAX_WORKERS = 4;
/** A worker has its next job at hand while the main thread takes in the last. */
const JOBS_IN_HAND = 3;

/** The build puts this beside the bundle. It is absent when the sources are run as they are. */
const workerScript = new URL('scan.worker.js', import.meta.url);

/** One batch for each job, in the jobs' order. Progress is counted in the `units` that the jobs share out. */
export async function runScanJobs(jobs: ScanJob[], units: number, task: Task = {}): Promise<RecordData[]> {
  const batches: RecordData[] = [];
  const waiting = jobs.entries();
  let done = 0;

  function finish(index: number, batch: RecordData): void {
    batches[index] = batch;
    task.progress?.(Math.round((++done / jobs.length) * units), units);
  }

  async function workHere(): Promise<void> {
    for (const [index, job] of waiting) {
      finish(index, runScanJob(job));
      await nextTurn();
      task.signal?.throwIfAborted();
    }
  }

  async function workInThread(): Promise<void> {
    const { Worker } = await import('node:worker_threads');
    const worker = new Worker(workerScript);
    const inHand: number[] = [];
    const handOut = () => {
      const next = waiting.next();
      if (next.done) return;
      inHand.push(next.value[0]);
      worker.postMessage(next.value[1]);
    };
    try {
      const replies = on(worker, 'message');
      for (let count = 0; count < JOBS_IN_HAND; count++) handOut();
      for (let index = inHand.shift(); index !== undefined; index = inHand.shift()) {
        const [batch] = (await replies.next()).value as [RecordData];
        task.signal?.throwIfAborted();
        handOut();
        finish(index, batch);
      }
    } finally {
      void worker.terminate();
    }
  }

  task.signal?.throwIfAborted();
  if (jobs.length < MIN_JOBS_FOR_WORKERS || !existsSync(workerScript)) await workHere();
  else await Promise.all(Array.from({ length: Math.min(availableParallelism(), MAX_WORKERS) }, workInThread));
  return batches;
}
