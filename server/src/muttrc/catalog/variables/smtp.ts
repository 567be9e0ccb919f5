import { muttngOnly, notMutt, notMuttng } from '../spellings.ts';
import { number, string } from '../variable-spec.ts';

export const smtpVariables = {
  smtp_authenticators: string('', 'Smtp authenticators', { ...notMuttng, separator: ':' }),
  smtp_host: string('', 'Smtp host', muttngOnly),
  smtp_oauth_refresh_command: string('', 'Smtp oauth refresh command', notMuttng),
  smtp_pass: string('', 'Smtp pass', { names: { muttng: ['smtp_pass', 'smtp_auth_password'] }, secret: true }),
  smtp_port: number(25, 'Smtp port', { ...muttngOnly, range: [0, 65535] }),
  smtp_url: string('', 'Smtp url', notMuttng),
  smtp_use_tls: string('', 'Smtp use tls', muttngOnly),
  smtp_user: string('', 'Smtp user', { ...notMutt, names: { muttng: ['smtp_user', 'smtp_auth_username'] } }),
};
