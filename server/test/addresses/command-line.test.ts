import { expect, onTestFinished, test, vi } from 'vitest';
import { printAliases } from '../../src/cli/aliases.ts';
import { parseArguments } from '../../src/cli/arguments.ts';
import { scratch } from '../support/scratch.ts';

test('-A prints each alias, and fails for a word that is none', async () => {
  const [out, errors] = ['log', 'error'].map((name) => vi.spyOn(console, name).mockImplementation(() => {}));
  onTestFinished(() => void vi.restoreAllMocks());
  const muttrc = `${scratch({ muttrc: 'alias ann Ann Lee <ann@example.org> # a friend' })}/muttrc`;
  const { options } = parseArguments(['-F', muttrc, '-A', 'ANN', '-A', 'zed']);
  expect(await printAliases(options, options.alias)).toBe(1);
  expect(out.mock.calls.flat()).toEqual(['Ann Lee <ann@example.org>', 'zed']);
  expect(errors.mock.calls.flat()).toEqual(['lurcher: there is no alias called zed']);
});
