import type { Span, StyleName } from '@lurcher/protocol';
import { renderFormat, type Styled } from '../../format/render.ts';
import type { Slot } from '../../mailbox/table.ts';
import { Flag } from '../../stores/flags.ts';
import { formatOf } from './format-settings.ts';
import { messageExpandos } from './message-expandos.ts';
import type { IndexContext, ShownMessage } from './shown-message.ts';
import { hiddenUnread } from './thread-facts.ts';

export { prepareRows } from './prepare-rows.ts';
export type { IndexContext };

/** One line of the index, at most `width` cells wide. */
export function indexRow(
  { config, mailbox, listing }: IndexContext,
  slot: Slot,
  width: number,
  formatText = config.get('index_format'),
): Styled {
  const flags = mailbox.table.flags(slot);
  const message: ShownMessage = { config, mailbox, listing, slot, flags, inIndex: true, progress: '' };
  const { format, longNames } = formatOf(config, 'index_format', formatText);
  const { text, spans } = renderFormat(format, messageExpandos, message, { width, longNames, host: config });

  // Later spans win. Unread and flagged lie under the columns, which keep their colours; a pending action covers all.
  const row = (style: StyleName, on: unknown): Span[] => (on && text ? [{ start: 0, end: text.length, style }] : []);
  return {
    text,
    spans: [
      ...row('unread', !(flags & Flag.Seen) || hiddenUnread(message)),
      ...row('flagged', flags & Flag.Flagged),
      ...spans,
      ...row('deleted', flags & Flag.Deleted),
      ...row('tagged', flags & Flag.Tagged),
    ],
  };
}
