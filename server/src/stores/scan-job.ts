// A piece of a scan: small enough for the main thread, and plain enough to send to a worker.
import { type MaildirJob, scanMaildirFiles } from './maildir/scan-files.ts';
import { type MboxJob, scanMboxRange } from './mbox/scan-range.ts';
import type { RecordData } from './records.ts';

export type ScanJob = MaildirJob | MboxJob;

export function runScanJob(job: ScanJob): RecordData {
  return (job.kind === 'maildir' ? scanMaildirFiles(job) : scanMboxRange(job)).data;
}
