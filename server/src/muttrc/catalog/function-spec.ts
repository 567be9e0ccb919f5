import { dialects } from '../../text/dialect.ts';
import type { MenuName } from './menus.ts';
import type { ByDialect, Spelled } from './spellings.ts';

/**
 * Default keys in muttrc spelling, separated by spaces; empty when unbound. A string holds for all of the function's
 * dialects. A record leaves out the dialects in which the menu lacks the function.
 */
export type DefaultKeys = string | ByDialect<string>;

export interface FunctionEntry extends Spelled {
  readonly summary: string;
  readonly menus: Partial<Record<MenuName, DefaultKeys>>;
  /** Why the function has no meaning in an editor. It can be bound all the same. */
  readonly inert?: string;
}

export function entry(
  summary: string,
  menus: FunctionEntry['menus'],
  details?: Partial<Omit<FunctionEntry, 'summary' | 'menus'>>,
): FunctionEntry {
  return Object.assign({ summary, menus, dialects }, details);
}
