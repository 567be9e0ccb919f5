/** The caller's hold on long work: it hears of progress and can cancel. */
export interface Task {
  /** Cancelled work throws the signal's reason, having changed nothing. */
  signal?: AbortSignal;
  progress?(done: number, total: number): void;
}
