import { notMuttng } from '../spellings.ts';
import { boolean, count, quadoption, string } from '../variable-spec.ts';

export const popVariables = {
  pop_auth_try_all: boolean(true, 'Try the next POP login method even after one is refused'),
  pop_authenticators: string('', 'The POP login methods to try, in order', { separator: ':' }),
  pop_checkinterval: count(60, 'Seconds between checks for new mail over POP', {
    names: { muttng: ['pop_mail_check', 'pop_checkinterval'], neomutt: ['pop_check_interval', 'pop_checkinterval'] },
  }),
  pop_delete: quadoption('ask-no', 'Whether fetched messages are removed from the POP server'),
  pop_host: string('', 'The POP server that fetch-mail collects from'),
  pop_last: boolean(false, 'Use the LAST command to fetch only unread messages'),
  pop_oauth_refresh_command: string('', 'A shell command that prints an OAuth token for POP', notMuttng),
  pop_pass: string('', 'Your POP password; if empty, you are asked', { secret: true }),
  pop_reconnect: quadoption('ask-yes', 'Whether to connect again when a POP connection drops'),
  pop_user: string('', 'Your POP user name'),
};
