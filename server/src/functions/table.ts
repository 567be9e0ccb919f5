import { IndexView } from '../views/index/index-view.ts';
import { MessageView } from '../views/pager/message-view.ts';
import type { View } from '../views/view.ts';
import type { Context } from './context.ts';

type Run<V> = (context: Context, view: V) => unknown;

/** Named functions on one topic. The catalog holds their summaries and default keys. */
export interface FunctionTable {
  names: string[];
  /** The function, ready to run, if this table has it for that view. */
  find(name: string, view: View): ((context: Context) => unknown) | undefined;
}

function table<V>(subjectOf: (view: View) => V | undefined, functions: Record<string, Run<V>>): FunctionTable {
  return {
    names: Object.keys(functions),
    find(name, view) {
      const subject = subjectOf(view);
      const run = Object.hasOwn(functions, name) ? functions[name] : undefined;
      return subject && run ? (context) => run(context, subject) : undefined;
    },
  };
}

/** Functions for views of one class. */
export function functionsOf<V extends View>(
  kind: abstract new (...parameters: never[]) => V,
  functions: Record<string, Run<V>>,
): FunctionTable {
  return table((view) => (view instanceof kind ? view : undefined), functions);
}

/** Functions for every view that is a list of entries. */
export function listFunctions(functions: Record<string, Run<View>>): FunctionTable {
  return table((view) => (view.kind === 'list' ? view : undefined), functions);
}

/** Functions that act on the mailbox, from the index or from the pager. */
export function mailFunctions(functions: Record<string, Run<IndexView>>): FunctionTable {
  return table(
    (view) => (view instanceof MessageView ? view.index : view instanceof IndexView ? view : undefined),
    functions,
  );
}
