// The engine's long tasks. VS Code shows their titles in the status bar, but neither how far they are nor a way to stop.
import type { Middleware, ProgressToken } from 'vscode-languageclient/node';
import { setContext } from './context.ts';

export class Tasks {
  private readonly running = new Set<ProgressToken>();

  /** `hasKey` tells whether the keybinding of `lurcher.stop` would act now. */
  constructor(private readonly hasKey: () => boolean) {}

  readonly show: NonNullable<Middleware['handleWorkDoneProgress']> = (token, step, next) => {
    if (step.kind === 'end') this.running.delete(token);
    else {
      this.running.add(token);
      const parts = [step.percentage && `${step.percentage}%`, this.hasKey() && 'Ctrl+G stops it'];
      // The library goes on with this very step, whatever is passed to it.
      step.message = parts.filter(Boolean).join(' · ');
    }
    setContext('working', this.running.size > 0);
    next(token, step);
  };

  get tokens(): ProgressToken[] {
    return [...this.running];
  }

  /** An engine that has died ends none of them. */
  forget(): void {
    this.running.clear();
    setContext('working', false);
  }
}
