// Runs one target on a range of seeds. It names each seed first, so that a hang or a full heap can be traced to it.
import { parentPort, workerData } from 'node:worker_threads';
import { UserError } from '../../src/system/user-error.ts';
import { inputFor } from './inputs.ts';
import { targets } from './targets.ts';

async function run({ name, first, count }) {
  const target = targets[name];
  for (let seed = first; seed < first + count; seed++) {
    parentPort.postMessage({ seed });
    try {
      await target.run(inputFor(target, seed), seed);
      parentPort.postMessage({ isTaken: true });
    } catch (error) {
      const isRefusal =
        error instanceof UserError && !(error.cause instanceof TypeError || error.cause instanceof RangeError);
      if (!isRefusal) parentPort.postMessage({ fault: String(error.stack).slice(0, 600) });
    }
  }
  process.exit(0);
}

void run(workerData);
