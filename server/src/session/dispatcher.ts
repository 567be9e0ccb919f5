import type { Key } from '@lurcher/protocol';
import type { SessionServices } from '../functions/context.ts';
import { loadFunctions } from '../functions/load.ts';
import { findFunction, isFunctionName } from '../muttrc/catalog/functions.ts';
import { keyName, parseSequence } from '../muttrc/keys.ts';
import { UserError } from '../system/user-error.ts';
import type { View } from '../views/view.ts';
import type { Extras, InputQueue, QueuedInput } from './input-queue.ts';

function refusal(name: string, view: View): string {
  const spec = findFunction(view.menu, name);
  if (spec?.inert) return `${name} does nothing in Lurcher: ${spec.inert}.`;
  if (spec) return `${name} is not available here in this version of Lurcher.`;
  return isFunctionName(name)
    ? `${name} is not a function of the ${view.menu}.`
    : `There is no function called ${name}.`;
}

/** Turns keys into functions and macros by the focused view's bindings, and runs them. */
export class Dispatcher {
  readonly #session: SessionServices;
  readonly #queue: InputQueue;
  /** The start of a binding of several keys. */
  #pending: (QueuedInput & { key: Key })[] = [];
  /** An editor's selection that `tag-prefix` left for the next function. */
  #handedOn: Extras['selection'];

  constructor(session: SessionServices, queue: InputQueue) {
    this.#session = session;
    this.#queue = queue;
  }

  get isPending(): boolean {
    return this.#pending.length > 0;
  }

  async dispatch(given: QueuedInput): Promise<void> {
    const input = { ...given, selection: given.selection ?? (this.#session.tagPrefix ? this.#handedOn : undefined) };
    this.#handedOn = undefined;
    const view = this.#session.views.focused;
    const earlier = this.#pending.splice(0);
    if (!view) return;
    if ('function' in input) return this.#call(input.function, view, input);

    const typed = [...earlier, input];
    const keys = typed.map(({ key }) => key);
    const { count, selection, selectedText, files, fromMacro } = typed[0] ?? input;
    const extras = { count, selection, selectedText, files };
    const { action, prefix } = this.#session.config.keymap.lookup(view.menu, keys);
    if (action && 'macro' in action) this.#queue.expand(parseSequence(action.macro), extras);
    else if (action) await this.#call(action.function, view, { ...extras, fromMacro }, input.key);
    else if (prefix) this.#pending = typed;
    else {
      this.#session.tagPrefix = false;
      if (['\x07', '\x03', '\x1b'].includes(input.key)) return;
      throw new UserError(`${keyName(keys)} is not bound in the ${view.menu}. Press ? for help.`);
    }
  }

  async #call(written: string, view: View, given: Extras & { fromMacro?: boolean }, key?: Key): Promise<void> {
    const { count, selection, selectedText, files, fromMacro } = given;
    const session = this.#session;
    const { config, views } = session;
    const { awaitLimit, displayMessage, hasTags, implementationOf, MessageView } = await loadFunctions();
    const tagged = session.tagPrefix || (config.get('auto_tag') && hasTags(view));
    session.tagPrefix = false;
    if (written === 'noop') return;
    const name =
      (findFunction(view.menu, written, config.dialect) ?? findFunction(view.menu, written))?.name ?? written;
    const run = implementationOf(name, view);
    if (!run) throw new UserError(refusal(name, view));
    await awaitLimit(session, name, tagged);
    await view.settle();
    // The user may have moved in the index beside the pager; the pager's keys act on the message that it shows.
    if (view instanceof MessageView && view.index.selected !== view.slot && !view.index.select(view.slot)) {
      await views.close(view);
      throw new UserError('The limit now hides the message that was on show.');
    }
    await run({ session, config, count, selection, selectedText, files, fromMacro, tagged, key });
    if (session.tagPrefix) this.#handedOn = selection;
    // A macro often changes a setting before it comes to the function that the selection is for.
    else if (selection && name === 'enter-command') this.#queue.selectForMacro(selection);
    if (view instanceof MessageView && views.focused === view && view.index.selected !== view.slot) {
      await (view.index.selected === undefined ? views.close(view) : displayMessage(session, view.index));
    }
  }
}
