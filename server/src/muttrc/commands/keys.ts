import type { Key } from '@lurcher/protocol';
import type { Call } from '../call.ts';
import { findFunction } from '../catalog/functions.ts';
import { menusOf } from '../check-arguments.ts';
import type { Command, CommandTable } from '../command.ts';
import { parseKeys, parseSequence } from '../keys.ts';
import { LineError, modes } from '../syntax/tokenizer.ts';

function keysOf(call: Call): Key[] {
  const { value } = call.at(1);
  return parseKeys(value.text, ({ start, end }) => /^\\+cj$/i.test(value.written(start, end)));
}

const isCustom = (call: Call) => call.interpreter.options.origin !== 'built-in';

function unbinding(kind: 'function' | 'macro'): Command {
  return {
    parameters: [{ role: 'menu' }, { role: 'key', count: 'optional' }],
    run(call, [, key]) {
      for (const menu of menusOf(call))
        call.config.keymap.unbind(menu, kind, key === undefined ? undefined : keysOf(call));
    },
  };
}

export const keyCommands = {
  bind: {
    parameters: [{ role: 'menu' }, { role: 'key' }, { role: 'function' }],
    run(call, [, , name = '']) {
      for (const menu of menusOf(call)) {
        const spec = findFunction(menu, name, call.config.dialect) ?? findFunction(menu, name);
        call.config.keymap.bind(menu, keysOf(call), spec && { function: spec.name }, isCustom(call));
      }
    },
  },
  macro: {
    parameters: [
      { role: 'menu' },
      { role: 'key' },
      { role: 'sequence', mode: modes.keys },
      { role: 'text', count: 'optional' },
    ],
    run(call, [, , macro = '', description = '']) {
      if (macro === '')
        throw new LineError('empty-macro', 'the macro is empty; bind the key to noop instead', call.at(2));
      for (const menu of menusOf(call))
        call.config.keymap.bind(menu, keysOf(call), { macro, description }, isCustom(call));
    },
  },
  unbind: unbinding('function'),
  unmacro: unbinding('macro'),
  push: {
    parameters: [{ role: 'sequence', mode: modes.keys, count: 'optional' }],
    run({ config }, [sequence = '']) {
      for (const input of parseSequence(sequence).reverse()) config.pushed.unshift(input);
    },
  },
  exec: {
    parameters: [{ role: 'function', count: 'some' }],
    run({ config }, names) {
      for (const name of names.reverse()) config.pushed.unshift({ function: name });
    },
  },
} satisfies CommandTable;
