// Passes a message on as it is, under Resent- headers (RFC 5322, 3.6.6).
import type { Config } from '../../muttrc/config.ts';
import { UserError } from '../../system/user-error.ts';
import type { Outgoing } from '../draft.ts';
import { passedOn } from './attached-message.ts';
import { addressField, foldedField } from './fields.ts';
import { newMessageId } from './message-id.ts';
import { dateField } from './outer-headers.ts';
import { distinct, envelopeSender, ownAddress, wireAddresses } from './wire-addresses.ts';

/** `recipients` are as typed, aliases and all. */
export function bounced(bytes: Uint8Array, recipients: string | string[], config: Config): Outgoing {
  const to = wireAddresses('the recipients', [recipients].flat().join(', '), config);
  const addresses = distinct(to).map(({ address }) => address);
  if (addresses.length === 0) throw new UserError('There is nobody to bounce the message to.');
  const from = ownAddress(config);
  const fields = [
    addressField('Resent-From', from, config),
    dateField('Resent-Date', config),
    foldedField('Resent-Message-ID', [newMessageId(config, from[0]?.address ?? '')], config),
    addressField('Resent-To', to, config),
  ];
  const original = passedOn(bytes, (name) => !config.get('bounce_delivered') && name.toLowerCase() === 'delivered-to');
  return {
    sender: envelopeSender(from, config),
    recipients: addresses,
    bytes: Buffer.concat([Buffer.from(fields.join('')), original]),
  };
}
