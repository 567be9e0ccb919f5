import { answerJobs } from '../../system/worker-side.ts';
import { runSignatureJob } from './signature.ts';

answerJobs(runSignatureJob);
