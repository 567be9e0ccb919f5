import { parentPort } from 'node:worker_threads';
import { runScanJob, type ScanJob } from './scan-job.ts';

parentPort?.on('message', (job: ScanJob) => {
  const batch = runScanJob(job);
  parentPort?.postMessage(batch, [batch.pool.buffer as ArrayBuffer]);
});
