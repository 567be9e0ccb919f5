import { answerJobs } from '../system/worker-side.ts';
import { runScanJob } from './scan-job.ts';

answerJobs(runScanJob, ({ pool, ancestors, columns }) => [
  ...new Set([pool, ancestors, ...Object.values(columns)].map(({ buffer }) => buffer as ArrayBuffer)),
]);
