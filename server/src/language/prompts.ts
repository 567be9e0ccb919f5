// What functions ask for, as far as reading a macro needs to know.
import type { MenuName } from '../muttrc/catalog/functions.ts';

export type PromptKind = 'command' | 'pattern' | 'regex' | 'mailbox' | 'shell' | 'text';

const askers: Record<PromptKind, string> = {
  command: 'enter-command',
  pattern: 'limit tag-pattern untag-pattern delete-pattern undelete-pattern search search-reverse',
  regex: 'enter-mask',
  mailbox: `change-folder change-folder-readonly save-message copy-message decode-save decode-copy decrypt-save
    decrypt-copy edit-fcc`,
  shell: 'shell-escape pipe-message pipe-entry filter-entry',
  text: `attach-file bounce-message change-dir change-newsgroup change-vfolder edit-bcc edit-cc edit-description edit-from
    edit-label edit-reply-to edit-subject edit-to edit-type mail modify-labels modify-labels-then-hide modify-tags
    modify-tags-then-hide query save-entry vfolder-from-query`,
};

const prompts = new Map(
  Object.entries(askers).flatMap(([kind, names]) =>
    names.split(/\s+/).map((name) => [name, kind as PromptKind] as const),
  ),
);

const silent =
  /^(?:tag-(?:prefix|prefix-cond|entry|message|thread|subthread)|end-cond|(?:first|last|next|previous)-(?:entry|page|line)|collapse-\w+|kill-line|refresh|redraw-screen|noop)$/;

/** What the function's first prompt takes. Only the index takes patterns in every dialect. */
export function promptOf(name: string, menus: readonly MenuName[]): PromptKind | undefined {
  const kind = prompts.get(name);
  if (kind !== 'pattern' || menus.every((menu) => menu === 'index')) return kind;
  if (name.startsWith('search')) return menus.every((menu) => menu === 'pager') ? 'regex' : 'text';
  return menus.every((menu) => menu === 'index' || menu === 'pager') ? kind : 'text';
}

/** Whether the function surely leaves the same menu waiting for its next key. */
export const asksNothing = (name: string): boolean => silent.test(name);
