import type { SessionServices } from '../functions/context.ts';
import type { MenuName } from '../muttrc/catalog/functions.ts';
import type { Input } from '../muttrc/keys.ts';
import { runHooks } from '../muttrc/run-hooks.ts';

/** Runs the hooks that follow a function. Answers with what they push, in the order of the hooks. */
export async function runFunctionHooks(session: SessionServices, menu: MenuName, name: string): Promise<Input[]> {
  const { config } = session;
  if (!config.hooks.some(({ kind, match }) => kind === 'function-hook' && match === name)) return [];
  const earlier = config.pushed.splice(0);
  const inputs: Input[] = [];
  await runHooks(config, session, 'function-hook', (hook) => {
    inputs.push(...config.pushed.splice(0));
    return hook.match === name && (hook.name === menu || hook.name === 'generic');
  });
  inputs.push(...config.pushed.splice(0, Infinity, ...earlier));
  return inputs.map((input) => ({ ...input, unhooked: true }));
}
