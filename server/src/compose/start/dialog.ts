import type { Quadoption } from '../../muttrc/catalog/variables.ts';
import type { HookListener } from '../../muttrc/run-hooks.ts';

/** The user, while a draft is being started. A question that they escape from throws. */
export interface Dialog extends HookListener {
  addresses(message: string, initial: string): Promise<string>;
  newsgroups(message: string, initial: string): Promise<string>;
  text(message: string, initial: string): Promise<string>;
  confirm(message: string, setting: Quadoption): Promise<boolean>;
  /** Gives up the draft, saying why. */
  abort(reason: string): never;
}
