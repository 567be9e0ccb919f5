import { parentPort } from 'node:worker_threads';
import { runScanJob, type ScanJob } from './scan-job.ts';

parentPort?.on('message', (job: ScanJob) => {
  const batch = runScanJob(job);
  const buffers = [batch.pool, batch.ancestors, ...Object.values(batch.columns)].map(
    (array) => array.buffer as ArrayBuffer,
  );
  parentPort?.postMessage(batch, [...new Set(buffers)]);
});
