import { notMuttng } from '../spellings.ts';
import { boolean, count, quadoption, string } from '../variable-spec.ts';

export const popVariables = {
  pop_auth_try_all: boolean(true, 'Pop auth try all'),
  pop_authenticators: string('', 'Pop authenticators', { separator: ':' }),
  pop_checkinterval: count(60, 'Pop checkinterval', {
    names: { muttng: ['pop_mail_check', 'pop_checkinterval'], neomutt: ['pop_check_interval', 'pop_checkinterval'] },
  }),
  pop_delete: quadoption('ask-no', 'Pop delete'),
  pop_host: string('', 'Pop host'),
  pop_last: boolean(false, 'Pop last'),
  pop_oauth_refresh_command: string('', 'Pop oauth refresh command', notMuttng),
  pop_pass: string('', 'Pop pass', { secret: true }),
  pop_reconnect: quadoption('ask-yes', 'Pop reconnect'),
  pop_user: string('', 'Pop user'),
};
