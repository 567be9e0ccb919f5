import { writeSync } from 'node:fs';
import { errorCode } from '../system/user-error.ts';

let isStreaming = process.platform === 'win32';

/** A reader such as `head` may leave early. */
export const exitWhenOutputCloses = (): void =>
  void process.stdout.on('error', (error) => process.exit(errorCode(error) === 'EPIPE' ? 0 : 1));

/** Setting up `process.stdout` takes as long as drawing a screen, so it is used only if a plain write will not do. */
export function writeOutput(text: string): void {
  let rest = Buffer.from(text);
  try {
    while (!isStreaming && rest.length > 0) rest = rest.subarray(writeSync(1, rest));
  } catch {
    isStreaming = true;
  }
  if (rest.length === 0) return;
  if (process.stdout.listenerCount('error') === 0) exitWhenOutputCloses();
  process.stdout.write(rest);
}

export const isAtTerminal = (): boolean => process.stdin.isTTY && process.stdout.isTTY;
