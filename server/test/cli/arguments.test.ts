import { expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/arguments.ts';

test.each([
  ['-nRFrc -f box print', { 'no-defaults': true, 'read-only': true, config: 'rc', mailbox: 'box' }, ['print']],
  ['-nF rc --keys - --rows=5', { 'no-defaults': true, config: 'rc', keys: '-', rows: '5' }, []],
  ['-e a=b --command=c=d -e -- -', { command: ['a=b', 'c=d', '--'] }, ['-']],
  ['-n- -R', { 'no-defaults': true }, ['-R']],
  ['-s one -s two --keys= -- -n', { subject: 'two', keys: '' }, ['-n']],
])('%s', (line, options, words) => {
  expect(parseArguments(line.split(' '))).toEqual({ options, words });
});

test.each([
  ['-nq', 'there is no option -q'],
  ['--constructor', 'there is no option --constructor'],
  ['--n', 'there is no option --n'],
  ['print -f', '-f needs a value'],
  ['--stdio=yes', '--stdio takes no value'],
])('%s is refused', (line, reason) => {
  expect(() => parseArguments(line.split(' '))).toThrow(reason);
});
