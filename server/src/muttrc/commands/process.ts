// The environment, the working directory, and printing.
import { resolve } from 'node:path';
import { causeOf } from '../../system/user-error.ts';
import { version } from '../../system/version.ts';
import type { CommandTable } from '../command.ts';
import { LineError, modes } from '../syntax/tokenizer.ts';

export const processCommands = {
  setenv: {
    parameters: [
      { role: 'symbol', mode: modes.name },
      { role: 'text', count: 'any' },
    ],
    run(call, [name = '', ...words]) {
      const { config, interpreter } = call;
      const queried = /^\?(.*)|(.*)\?$/.exec(name)?.slice(1).join('');
      if (queried !== undefined)
        return void interpreter.output.push(`${queried}=${interpreter.scope.environment(queried) ?? ''}`);
      if (words.length === 0) throw call.tooFew();
      // The name may be followed by an equals sign, with or without spaces.
      const value =
        words[0] === '=' ? words[1] : call.at(1).value.written().startsWith('=') ? words[0]?.slice(1) : words[0];
      config.environmentChanges.set(name, value ?? '');
    },
  },
  unsetenv: {
    parameters: [{ role: 'symbol' }],
    run: ({ config }, [name = '']) => void config.environmentChanges.set(name, undefined),
  },
  cd: {
    parameters: [{ role: 'file', count: 'optional' }],
    async run(call, [word = '~']) {
      const { config, interpreter } = call;
      const path = resolve(config.directory ?? '.', config.expandPath(word));
      await interpreter.host.checkFolder(path).catch((error: unknown) => {
        throw new LineError(
          'missing-folder',
          `cannot change to ${path}: ${causeOf(error)}`,
          call.positionals[0] ?? call.command,
        );
      });
      config.directory = path;
    },
  },
  echo: {
    parameters: [{ role: 'text', count: 'some' }],
    run: ({ interpreter }, words) => void interpreter.output.push(words.join(' ')),
  },
  version: {
    parameters: [],
    run: ({ interpreter }) => void interpreter.output.push(`Lurcher ${version}`),
  },
} satisfies CommandTable;
