import { expect, test } from 'vitest';
import { expandAddresses } from '../../src/compose/addresses/expand.ts';
import { entryFault } from '../../src/compose/addresses/validity.ts';
import { configure } from '../support/config.ts';

const aliases = `set hostname=box.example.org
alias ann Ann Lee <ann@example.org>
alias bo bo@example.org # a comment
alias team ann, bo, "Doe, J" <j@example.org>
alias all team, ann, cy@example.org
alias ping pong, ping@example.org
alias pong ping, pong@example.org
alias root root, ops@example.org
alias club Club: ann, bo;`;

test.each([
  ['ANN', 'Ann Lee <ann@example.org>'],
  ['all', 'Ann Lee <ann@example.org>, bo@example.org, "Doe, J" <j@example.org>, cy@example.org'],
  ['ping', 'pong@example.org, ping@example.org'],
  ['root', 'root@box.example.org, ops@example.org'],
  ['club, cy', 'Club: Ann Lee <ann@example.org>, bo@example.org;, cy@box.example.org'],
  ['bo cy@example.org', 'bo@example.org, cy@example.org'],
  ['bo;cy@example.org,,\n BO@example.org,', 'bo@example.org, cy@example.org'],
  ['Not Ann <ann>', 'Not Ann <ann@box.example.org>'],
  ['"bo, ann" <x@example.org>', '"bo, ann" <x@example.org>'],
  ['ann:;', 'ann:;'],
  ['Ann Lee, bo@', 'Ann Lee, bo@'],
  ['', ''],
])('%j expands to %j', async (typed, expanded) => {
  const config = await configure(aliases);
  expect(expandAddresses(config, typed)).toBe(expanded);
  expect(expandAddresses(config, expanded)).toBe(expanded);
});

test.each([
  ['unset use_domain', 'cy'],
  ['set hidden_host', 'cy@example.org'],
  ['set hidden_host hostname=example.org', 'cy@example.org'],
])('after %s, a local name becomes %s', async (line, expanded) => {
  expect(expandAddresses(await configure(`${aliases}\n${line}`), 'cy')).toBe(expanded);
});

test('aliases that double at each of many levels are each opened once', async () => {
  const levels = Array.from({ length: 3000 }, (_, n) => `alias a${n} a${n + 1}, a${n + 1}`);
  const config = await configure(`${levels.join('\n')}\nalias a3000 end@example.org`);
  expect(expandAddresses(config, 'a0')).toBe('end@example.org');
});

test.each([
  'a.b+c@example.org',
  '"Lee, Ann :-(" <ann@example.org>',
  'ann@example.org (Ann)',
  '"a b"@example.org',
  'Jörg <jörg@bücher.example>',
  "o'brien@[192.0.2.1]",
  'root',
])('%s is an address', (text) => expect(entryFault(text)).toBeUndefined());

test.each([
  ['ann@', 'nothing comes after'],
  ['@example.org', 'nothing comes before'],
  ['a@b@example.org', 'more than one @'],
  ['ann@example..org', 'cannot be a domain'],
  ['a..b@example.org', "cannot be a user's name"],
  ['Ann <ann@example.org', 'angle bracket'],
  ['"Ann <ann@example.org>', 'quotation mark'],
  ['Ann Lee', 'no address'],
  ['Ann ann@example.org', 'Name <address>'],
  ['A <a@example.org> B <b@example.org>', 'comma is missing'],
])('%s is not: %s', (text, fault) => expect(entryFault(text)).toContain(fault));
