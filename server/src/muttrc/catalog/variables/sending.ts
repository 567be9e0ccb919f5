import { muttOnly, muttngOnly, notMutt, notMuttng } from '../spellings.ts';
import { address, boolean, command, count, number, path, quadoption, regex, string } from '../variable-spec.ts';

export const sendingVariables = {
  allow_8bit: boolean(true, 'Send 8-bit text as it is, without quoted-printable or base64'),
  copy: quadoption('yes', 'Whether a copy of each sent message is kept'),
  dsn_notify: string('', 'When to ask for delivery reports: never, or any of failure, delay and success'),
  dsn_return: string('', 'How much of a message a delivery report sends back: hdrs or full'),
  encode_from: boolean(false, 'Encode text with a line that starts "From ", so that no mbox alters it'),
  envelope_from_address: address('', 'The envelope sender, where bounces go', {
    names: { muttng: ['envelope_from_address', 'smtp_envelope'] },
  }),
  fcc_attach: quadoption('yes', 'Whether the copy of a sent message keeps its attachments', {
    types: { muttng: 'boolean' },
  }),
  fcc_before_send: boolean(false, 'Save the copy of a message before sending it rather than after', notMuttng),
  fcc_clear: boolean(false, 'Save the copy of a sent message unsigned and unencrypted'),
  fcc_delimiter: string('', 'Separates several mailboxes in one Fcc', muttOnly),
  from: address('', 'Your address, as the sender of new messages'),
  gecos_mask: regex('^[^,]*', "Picks your name out of your account's entry in the password file"),
  hidden_host: boolean(false, "Leave the machine's name out of the domain added to bare addresses"),
  hostname: string('', 'The domain for bare addresses and for Message-IDs'),
  idn_encode: boolean(true, 'Send international domain names in their ASCII form', notMuttng),
  local_date_header: boolean(true, 'Give the Date header your time zone rather than UTC', notMuttng),
  message_id_format: string('<%z@%f>', 'The layout of the Message-IDs that you send', {
    ...notMuttng,
    expandos: 'message_id_format',
  }),
  mix_entry_format: string('%4n %c %-16s %a', 'The layout of each row in the list of remailers', {
    expandos: 'mix_entry_format',
  }),
  mixmaster: command('mixmaster', 'The program that sends through anonymous remailers'),
  msgid_format: string('%Y%m%d%h%M%s.G%P%p', 'The layout of the part before the @ in the Message-IDs that you send', {
    ...muttngOnly,
    expandos: 'msgid_format',
  }),
  operating_system: string('', 'The system that the User-Agent header names', muttngOnly),
  realname: string('', 'Your name, as the sender of new messages', { names: { neomutt: ['real_name', 'realname'] } }),
  record: path('~/sent', 'The mailbox that keeps copies of sent mail', { defaults: { muttng: '' } }),
  send_charset: string(
    'us-ascii:iso-8859-1:utf-8',
    'The character sets to try for outgoing text; the first that fits is used',
    { separator: ':' },
  ),
  send_multipart_alternative: quadoption(
    'no',
    'Whether a message also gets a second version made by the filter',
    muttOnly,
  ),
  send_multipart_alternative_filter: command(
    '',
    'A shell command that makes a second version of your text, such as HTML',
    muttOnly,
  ),
  sendmail: command('sendmail -oem -oi', 'The program that delivers your mail, with its arguments'),
  sendmail_wait: number(0, 'Seconds to wait for $sendmail; 0 waits until it ends, and a negative number not at all'),
  smtp_authenticators: string('', 'The SMTP login methods to try, in order', { ...notMuttng, separator: ':' }),
  smtp_host: string('', 'The SMTP server to send through instead of $sendmail', muttngOnly),
  smtp_oauth_refresh_command: string('', 'A shell command that prints an OAuth token for SMTP', notMuttng),
  smtp_pass: string('', 'Your SMTP password; if empty, you are asked', {
    names: { muttng: ['smtp_pass', 'smtp_auth_password'] },
    secret: true,
  }),
  smtp_port: number(25, 'The port of $smtp_host', { ...muttngOnly, range: [0, 65535] }),
  smtp_url: string('', 'The SMTP server to send through instead of $sendmail, as smtp[s]://user@host:port', notMuttng),
  smtp_use_tls: string('', 'Whether STARTTLS with $smtp_host is required or just enabled', muttngOnly),
  smtp_user: string('', 'Your SMTP user name', { ...notMutt, names: { muttng: ['smtp_user', 'smtp_auth_username'] } }),
  use_8bitmime: boolean(false, 'Pass -B8BITMIME to $sendmail for 8-bit mail', {
    names: { neomutt: ['use_8bit_mime', 'use_8bitmime'] },
  }),
  use_domain: boolean(true, 'Add @ and $hostname to addresses that have no domain'),
  use_envelope_from: boolean(false, 'Tell the delivery program who the envelope sender is', {
    names: {
      muttng: ['use_envelope_from', 'envelope_from'],
      mutt: ['use_envelope_from', 'envelope_from'],
      neomutt: ['use_envelope_from', 'envelope_from'],
    },
  }),
  use_from: boolean(true, 'Write a From header rather than leaving it to the delivery program'),
  user_agent: boolean(false, 'Name the mail program in a User-Agent header', {
    names: { muttng: ['agent_string', 'user_agent'] },
    defaults: { muttng: true },
  }),
  wrap_headers: count(78, 'The width at which outgoing headers are folded', notMuttng),
  write_bcc: boolean(false, 'Leave the Bcc header in the message given to $sendmail', {
    defaults: { muttng: true },
    inert: 'blind recipients are never named in the message that is sent',
  }),
};
