import type { View } from './view.ts';

/** The open views, bottom first, and the one that takes the keys. */
export class ViewStack {
  readonly all: View[] = [];
  #focused: View | undefined;
  /** The engine moved the focus, and the editor has yet to hear. */
  focusMoved = false;

  get focused(): View | undefined {
    return this.#focused;
  }

  find<V extends View>(kind: abstract new (...parameters: never[]) => V): V | undefined {
    return this.all.findLast((view): view is V => view instanceof kind);
  }

  /** Opens `view` if need be, puts it on top and gives it the keys. */
  show(view: View): void {
    if (!this.all.includes(view)) this.all.push(view);
    this.#focused = view;
    this.focusMoved = true;
  }

  /** Gives the keys to a draft's document, which is in no pane and outlives `closeAll`. */
  showApart(view: View): void {
    this.#focused = view;
    this.focusMoved = true;
  }

  /** Gives the keys to the view that the user went to in the editor. */
  follow(view: View): void {
    this.#focused = view;
  }

  async close(view: View): Promise<void> {
    const position = this.all.indexOf(view);
    if (position >= 0) this.all.splice(position, 1);
    if (this.#focused === view) {
      this.#focused = this.all.at(-1);
      this.focusMoved = true;
    }
    if (position >= 0) await view.release();
  }

  async closeAll(): Promise<void> {
    for (const view of this.all.toReversed()) await this.close(view);
  }
}
