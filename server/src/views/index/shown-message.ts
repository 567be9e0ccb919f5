import type { Listing } from '../../mailbox/listing.ts';
import type { Mailbox } from '../../mailbox/mailbox.ts';
import type { Slot } from '../../mailbox/table.ts';
import type { Envelope } from '../../message/envelope.ts';
import type { Config } from '../../muttrc/config.ts';

export interface IndexContext {
  config: Config;
  mailbox: Mailbox;
  listing: Listing;
}

/** What the expandos of $index_format describe. */
export interface ShownMessage extends IndexContext {
  slot: Slot;
  flags: number;
  /** Only the index draws threads. */
  inIndex: boolean;
  /** For `%P`. */
  progress: string;
}

export function envelopeOf({ mailbox, slot }: ShownMessage): Envelope {
  return mailbox.table.envelope(slot);
}
