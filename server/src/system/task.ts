/** The caller's hold on long work: it hears of progress and can cancel. */
export interface Task {
  /** Nobody is waiting for it, so it shows no progress and does not ask whether to try again. */
  background?: boolean | undefined;
  /** Cancelled work throws the signal's reason, having changed nothing. */
  signal?: AbortSignal;
  progress?(done: number, total: number): void;
  /** No key is acted on until it ends, so it need not leave the main thread free. */
  holdsKeys?: boolean;
}
