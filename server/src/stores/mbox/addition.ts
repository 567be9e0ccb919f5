import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../system/file-io.ts';
import type { NewMessage } from '../store.ts';
import { framed, type Framing, gapAfter } from './entry.ts';
import { layoutOf, notAMailboxFile } from './scan-file.ts';

const ENDING_BYTES = 64;

/** The bytes that add `messages` to the end of `file`, in its own framing or, if it is empty, in `fallback`. */
export async function additionTo(file: FileHandle, messages: NewMessage[], fallback: Framing): Promise<Buffer[]> {
  const layout = await layoutOf(file);
  if (!layout) throw notAMailboxFile();
  if (layout === 'empty') return messages.map((message) => framed(message, fallback));
  const ending = await readAt(file, Math.max((await file.stat()).size - ENDING_BYTES, 0), ENDING_BYTES);
  return [gapAfter(ending, layout.framing), ...messages.map((message) => framed(message, layout.framing))];
}
