import { Flag } from '../stores/flags.ts';
import { UserError } from '../system/user-error.ts';
import { IndexView } from '../views/index/index-view.ts';
import type { View } from '../views/view.ts';
import type { Context } from './context.ts';
import { listFunctions, mailFunctions } from './table.ts';
import { resolve, shownMessages, targets } from './targets.ts';

export const hasTags = (view: View): boolean =>
  view instanceof IndexView ? view.mailbox.counts().tagged > 0 : Boolean(view.tags?.size);

/** Under $auto_tag every function gets the prefix, so tagging must not take it to mean "untag them all". */
const untagsAll = ({ tagged, selection, config }: Context) => tagged && !selection && !config.get('auto_tag');

/** A selection is tagged whole, unless it is so already. */
async function tagMessage(context: Context, index: IndexView): Promise<void> {
  if (untagsAll(context)) return index.mailbox.setFlag(shownMessages(index), Flag.Tagged, false);
  const untagged = { ...context, tagged: false };
  const slots = targets(untagged, index);
  index.mailbox.setFlag(slots, Flag.Tagged, !slots.every((slot) => index.has(slot, Flag.Tagged)));
  await resolve(untagged, index, 0);
}

async function tagRow(context: Context, view: View): Promise<void> {
  const { tags } = view;
  if (!tags) throw new UserError(`Nothing can be tagged in the ${view.menu}.`);
  if (untagsAll(context)) return tags.clear();
  const ends = context.selection?.map((id) => view.positionOf(id)) ?? [view.cursor];
  if (ends.includes(-1)) throw new UserError('The selected rows have changed; select them again.');
  const rows = await view.rows(Math.min(...ends), Math.max(...ends) + 1);
  const wereTagged = rows.every(({ id }) => tags.has(id));
  for (const { id } of rows) tags[wereTagged ? 'delete' : 'add'](id);
  if (context.config.get('resolve') && !context.selection) view.moveTo(view.cursor + 1);
}

/** A second prefix takes back the first. */
function prefix({ session, config, tagged }: Context): void {
  session.tagPrefix = !tagged || config.get('auto_tag');
}

export const messageTagging = mailFunctions({ 'tag-entry': tagMessage, 'tag-message': tagMessage });

export const listTagging = listFunctions({
  'tag-entry': tagRow,
  'tag-prefix'(context, view) {
    if (!context.selection && !hasTags(view)) throw new UserError('Nothing is tagged.');
    prefix(context);
  },
  'tag-prefix-cond'(context, view) {
    if (context.selection || hasTags(view)) return prefix(context);
    context.session.skipMacroUntil('end-cond');
    context.session.say('Nothing is tagged.');
  },
});
