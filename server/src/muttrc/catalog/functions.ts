import { once } from '../../system/once.ts';
import { type Dialect, dialects } from '../../text/dialect.ts';
import type { FunctionEntry } from './function-spec.ts';
import { addressesFunctions } from './functions/addresses.ts';
import { attachmentsFunctions } from './functions/attachments.ts';
import { browserFunctions } from './functions/browser.ts';
import { composeFunctions } from './functions/compose.ts';
import { cryptoFunctions } from './functions/crypto.ts';
import { generalFunctions } from './functions/general.ts';
import { lurcherFunctions } from './functions/lurcher.ts';
import { mailboxesFunctions } from './functions/mailboxes.ts';
import { messagesFunctions } from './functions/messages.ts';
import { movementFunctions } from './functions/movement.ts';
import { newsFunctions } from './functions/news.ts';
import { promptFunctions } from './functions/prompt.ts';
import { sendingFunctions } from './functions/sending.ts';
import { sidebarFunctions } from './functions/sidebar.ts';
import { threadsFunctions } from './functions/threads.ts';
import { type MenuName, menusInherited } from './menus.ts';
import { spellingsIn } from './spellings.ts';
import { mergedTopics } from './topics.ts';

export { findMenu, type MenuName, menuNames, menus, menusInherited } from './menus.ts';

/** Every function by topic, under its canonical name: mutt's, else Mutt-ng's, else NeoMutt's. A start needs none. */
export const functionTopics = once(() => ({
  movement: movementFunctions(),
  general: generalFunctions(),
  messages: messagesFunctions(),
  threads: threadsFunctions(),
  mailboxes: mailboxesFunctions(),
  browser: browserFunctions(),
  sidebar: sidebarFunctions(),
  attachments: attachmentsFunctions(),
  sending: sendingFunctions(),
  compose: composeFunctions(),
  addresses: addressesFunctions(),
  news: newsFunctions(),
  crypto: cryptoFunctions(),
  prompt: promptFunctions(),
  lurcher: lurcherFunctions(),
}));

export const functions = once(() => mergedTopics(functionTopics()));

export type FunctionName = keyof ReturnType<typeof functions>;

export interface FunctionSpec extends FunctionEntry {
  readonly name: FunctionName;
}

const specs = once(() =>
  Object.entries(functions()).map(([name, entry]): FunctionSpec => ({ ...entry, name: name as FunctionName })),
);

const bySpelling = once(() => {
  const index = new Map<string, FunctionSpec[]>();
  for (const spec of specs()) {
    for (const spelling of new Set(dialects.flatMap((dialect) => spellingsIn(spec.name, spec, dialect)))) {
      index.set(spelling, [...(index.get(spelling) ?? []), spec]);
    }
  }
  return index;
});

/** Undefined when the menu itself lacks the function in that dialect. */
function keysIn(spec: FunctionSpec, menu: MenuName, dialect: Dialect): string | undefined {
  if (!spec.dialects.includes(dialect)) return undefined;
  const keys = spec.menus[menu];
  return typeof keys === 'string' ? keys : keys?.[dialect];
}

function appliesIn(spec: FunctionSpec, menu: MenuName, dialect: Dialect): boolean {
  return menusInherited(menu, dialect).some((owner) => keysIn(spec, owner, dialect) !== undefined);
}

/** With a dialect, finds only what its own program accepts in that menu; without one, what any of them accepts. */
export function findFunction(menu: MenuName, name: string, dialect?: Dialect): FunctionSpec | undefined {
  const accepts = (spec: FunctionSpec, within: Dialect) =>
    appliesIn(spec, menu, within) && spellingsIn(spec.name, spec, within).includes(name);
  return bySpelling()
    .get(name)
    ?.find((spec) => (dialect ? [dialect] : dialects).some((each) => accepts(spec, each)));
}

/** The functions of a menu, inherited ones included, in one dialect or in any. */
export function functionsOf(menu: MenuName, dialect?: Dialect): FunctionSpec[] {
  return specs().filter((spec) => (dialect ? [dialect] : dialects).some((each) => appliesIn(spec, menu, each)));
}

/** Whether any menu of any dialect has a function of this name. */
export function isFunctionName(name: string): boolean {
  return bySpelling().has(name);
}

/** The menu's own bindings, without those that it inherits. `keys` is one key sequence, as `bind` takes it. */
export function defaultBindings(menu: MenuName, dialect: Dialect): { keys: string; function: FunctionName }[] {
  return specs().flatMap((spec) =>
    (keysIn(spec, menu, dialect)?.match(/\S+/g) ?? []).map((keys) => ({ keys, function: spec.name })),
  );
}
