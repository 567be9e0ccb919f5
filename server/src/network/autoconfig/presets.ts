// The servers of large providers, which need no lookup.
import { type Proposal, serverUrl } from './proposal.ts';

interface Preset {
  domains: string;
  imap: string;
  smtp: string;
  /** It takes mail on port 587 only, with STARTTLS. */
  startsPlain?: true;
  oauth?: Proposal['oauth'];
}

const presets: Preset[] = [
  { domains: 'gmail.com googlemail.com', imap: 'imap.gmail.com', smtp: 'smtp.gmail.com', oauth: 'gmail' },
  {
    domains: 'outlook.com hotmail.com live.com msn.com',
    imap: 'outlook.office365.com',
    smtp: 'smtp-mail.outlook.com',
    startsPlain: true,
    oauth: 'microsoft',
  },
  { domains: 'icloud.com me.com mac.com', imap: 'imap.mail.me.com', smtp: 'smtp.mail.me.com', startsPlain: true },
  { domains: 'yahoo.com ymail.com', imap: 'imap.mail.yahoo.com', smtp: 'smtp.mail.yahoo.com' },
  { domains: 'aol.com', imap: 'imap.aol.com', smtp: 'smtp.aol.com' },
  { domains: 'fastmail.com fastmail.fm', imap: 'imap.fastmail.com', smtp: 'smtp.fastmail.com' },
  { domains: 'gmx.net gmx.de', imap: 'imap.gmx.net', smtp: 'mail.gmx.net' },
  { domains: 'posteo.de posteo.net', imap: 'posteo.de', smtp: 'posteo.de' },
  { domains: 'mailbox.org', imap: 'imap.mailbox.org', smtp: 'smtp.mailbox.org' },
];

export function presetFor(address: string, domain: string): Proposal | undefined {
  const preset = presets.find(({ domains }) => domains.split(' ').includes(domain));
  if (!preset) return undefined;
  const { imap, smtp, startsPlain, oauth } = preset;
  return {
    source: "Lurcher's list of providers",
    incoming: serverUrl('imaps', address, imap) ?? '',
    outgoing: (startsPlain ? serverUrl('smtp', address, smtp, 587) : serverUrl('smtps', address, smtp)) ?? '',
    ...(oauth && { oauth }),
  };
}
