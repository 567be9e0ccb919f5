import { parentPort } from 'node:worker_threads';
import { runSearchJob, type SearchJob } from './search-job.ts';

parentPort?.on('message', (job: SearchJob) => parentPort?.postMessage(runSearchJob(job)));
