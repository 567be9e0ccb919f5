// What each property means until the user says otherwise.
import { formatDate } from '../../format/strftime.ts';
import { type Address, formatAddress, parseAddresses } from '../../message/address.ts';
import { bareAddresses } from '../../muttrc/address-lists.ts';
import type { Config } from '../../muttrc/config.ts';
import type { HookListener } from '../../muttrc/run-hooks.ts';
import { printable } from '../../text/printable.ts';
import type { Head } from '../start/head.ts';
import { describe, type Original } from '../start/original.ts';
import { caption, plainText, textLines } from '../start/quoting.ts';
import { defaultSender, withRealName } from '../start/sender.ts';
import { closing } from '../start/signature.ts';
import type { Defaults } from './properties.ts';

export interface Occasion {
  action: 'new' | 'reply' | 'forward';
  original: Original | undefined;
  head: Head;
  /** What the draft would hold without a template, less the attribution and the signature. */
  quoted: string;
}

const withoutLineEnd = (text: string) => text.replace(/\n$/, '');

function person(prefix: string, config: Config, { name, address }: Address = { name: '', address: '' }): Defaults {
  const entries = () =>
    [...config.aliases.values()].filter((alias) => bareAddresses(alias.addresses).includes(address.toLowerCase()));
  const card = () => entries().find((alias) => alias.card)?.card;
  const yesOrNo = (holds: () => unknown) => () => (holds() ? 'yes' : 'no');
  const groups = () => [...new Set(entries().flatMap((alias) => alias.groups))].join(',');
  const fields: Defaults = {
    name: () => printable(name),
    email: () => printable(address),
    name_email: () => printable(name || address),
    sex: () => card()?.sex ?? '',
    official: yesOrNo(() => card()?.official),
    foreign: yesOrNo(() => card()?.foreign),
    abook: yesOrNo(() => entries().length),
    groups,
    group: groups,
  };
  return {
    [prefix]: () => printable(address && formatAddress({ name, address })),
    ...Object.fromEntries(Object.entries(fields).map(([field, value]) => [`${prefix}.${field}`, value])),
  };
}

export function defaultsFor(
  config: Config,
  { action, original, head, quoted }: Occasion,
  listener: HookListener,
): Defaults {
  const to = head.get('To');
  const subject = head.get('Subject');
  const cc = head.get('Cc');
  const about = (format: string) => () => (original ? describe(config, original, format) : '');
  return {
    ...person('address', config, parseAddresses(withRealName(config, head.get('From') || defaultSender(config)))[0]),
    ...person('mail.from', config, original?.envelope.from[0]),
    ...person('to', config, parseAddresses(to)[0]),
    template: () => config.get('lurcher_template'),
    action: () => action,
    to: () => to,
    cc: () => cc,
    subject: () => subject,
    date: () => formatDate(config.get('date_format'), Date.now() / 1000),
    signature: async () => withoutLineEnd(await closing(config, listener)).replace(/^\n/, ''),
    quote: async () =>
      action === 'reply' && original && quoted
        ? withoutLineEnd(await caption(config, original, config.get('attribution')))
        : '',
    'mail.subject': () => printable(original?.envelope.subject ?? ''),
    'mail.date': about('%d'),
    'mail.text': async () =>
      original ? withoutLineEnd(plainText(config, await textLines(config, [original.root]))) : '',
    'mail.quoted': () => withoutLineEnd(quoted),
  };
}
