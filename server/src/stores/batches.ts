import type { Task } from '../system/task.ts';
import type { NewMessage, NewMessages } from './store.ts';

const BATCH_BYTES = 2 ** 26;

/** Gathers messages before a lock is taken, so that a slow source holds up no delivery, and memory stays bounded. */
export async function* inBatches(messages: NewMessages, task?: Task): AsyncGenerator<NewMessage[]> {
  let batch: NewMessage[] = [];
  let bytes = 0;
  for await (const message of messages) {
    task?.signal?.throwIfAborted();
    batch.push(message);
    bytes += message.bytes.length;
    if (bytes < BATCH_BYTES) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  if (batch.length > 0) yield batch;
}
