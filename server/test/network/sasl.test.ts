import { expect, test } from 'vitest';
import { saslMechanism } from '../../src/network/sasl.ts';

test.each([
  [undefined, '\0admin\0hush'],
  ['ann', 'ann\0admin\0hush'],
])('PLAIN names %s as the one whose mail $imap_login opens', (actAs, message) => {
  const mechanism = saslMechanism(
    'PLAIN',
    { host: 'mail.test', port: 143 },
    { user: 'admin', password: 'hush', actAs },
  );
  expect(atob(mechanism.start())).toBe(message);
});
