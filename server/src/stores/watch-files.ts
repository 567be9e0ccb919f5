import type { Config } from '../muttrc/config.ts';
import { watchPaths } from '../system/watch-paths.ts';

interface Verifier {
  /** False when a message is not as the snapshot has it. */
  checkBehind(signal: AbortSignal): Promise<boolean>;
}

/** A local store's `watch`. What `verifier` finds wrong in the background is signalled like any change. */
export function watchFiles(paths: string[], config: Config, onChange: () => void, verifier?: Verifier): () => void {
  const stopWatching = watchPaths(paths, () => config.get('mail_check'), onChange);
  const verifying = new AbortController();
  void verifier?.checkBehind(verifying.signal).then((isRight) => isRight || onChange());
  return () => {
    verifying.abort();
    stopWatching();
  };
}
