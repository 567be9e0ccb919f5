// Aliases, groups, the user's own addresses, and mailing lists.
import type { Regex } from '../../pattern/regex.ts';
import { type AddressFilter, bareAddresses } from '../address-lists.ts';
import type { Call } from '../call.ts';
import type { Command, CommandTable, Option, Role } from '../command.ts';
import type { Config } from '../config.ts';
import { LineError, modes } from '../syntax/tokenizer.ts';

const groupOption: Record<string, Option> = { '-group': { value: 'group', dialects: ['mutt', 'neomutt'] } };

const groupsOf = (call: Call) => call.words('group').map((name) => call.config.groups.named(name));

function including(filters: (config: Config) => AddressFilter[]): Command {
  return {
    options: groupOption,
    parameters: [{ role: 'regex', count: 'any' }],
    run(call) {
      for (const regex of call.positionals.map((argument) => call.regex(argument))) {
        for (const filter of filters(call.config)) filter.include(regex);
        for (const group of groupsOf(call)) group.regexes.add(regex);
      }
    },
  };
}

/** Makes an exception in the first filter, and takes the same regex out of the others. */
function excluding(filters: (config: Config) => [AddressFilter, ...AddressFilter[]]): Command {
  return {
    options: groupOption,
    parameters: [{ role: 'regex-or-all', count: 'any' }],
    run(call) {
      const all = filters(call.config);
      for (const argument of call.positionals) {
        for (const filter of all) filter.included.remove(argument.value.text);
        if (argument.value.text !== '*') all[0].excluded.add(call.regex(argument));
      }
    },
  };
}

function memberRole(word: string, call: Call): Role {
  const kind = call.words('option').findLast((option) => option !== '-group');
  if (word === '*' || kind === undefined) return 'text';
  return kind === '-rx' ? 'regex' : 'address';
}

type Group = ReturnType<typeof groupsOf>[number];

function grouping(change: (group: Group, regexes: Regex[], addresses: string[]) => void): Command {
  return {
    options: { ...groupOption, '-rx': {}, '-addr': {} },
    parameters: [{ role: memberRole, count: 'any' }],
    run(call) {
      const stray = call.positionals.find(({ role }) => role === 'text');
      if (stray?.value.text === '*' && call.name === 'ungroup') {
        for (const name of call.words('group')) call.config.groups.delete(name);
        return;
      }
      if (stray) throw new LineError('missing-option', 'put -rx before regexes, or -addr before addresses', stray);
      const regexes = call.positionals.filter(({ role }) => role === 'regex').map((argument) => call.regex(argument));
      for (const group of groupsOf(call)) change(group, regexes, call.words('address').flatMap(bareAddresses));
    },
  };
}

export const addressCommands = {
  alias: {
    options: groupOption,
    parameters: [{ role: 'alias' }, { role: 'address', mode: modes.addresses, count: 'optional' }],
    run(call, [name = '', addresses = '']) {
      if (addresses === '')
        return call.report('warning', 'empty-alias', `the alias ${name} has no address`, call.at(0));
      const alias = {
        name,
        addresses: addresses.trim(),
        groups: [...call.words('group')],
        comment: call.tokenizer.comment(),
      };
      call.config.aliases.set(name.toLowerCase(), alias);
      for (const group of groupsOf(call)) for (const address of bareAddresses(addresses)) group.addresses.add(address);
    },
  },
  unalias: {
    options: groupOption,
    parameters: [{ role: 'alias', count: 'any' }],
    run({ config }, names) {
      if (names.includes('*')) config.aliases.clear();
      for (const name of names) config.aliases.delete(name.toLowerCase());
    },
  },
  alternates: including((config) => [config.alternates]),
  unalternates: excluding((config) => [config.alternates]),
  lists: including((config) => [config.lists]),
  unlists: excluding((config) => [config.lists, config.subscriptions]),
  subscribe: including((config) => [config.lists, config.subscriptions]),
  unsubscribe: excluding((config) => [config.subscriptions]),
  group: grouping((group, regexes, addresses) => {
    for (const regex of regexes) group.regexes.add(regex);
    for (const address of addresses) group.addresses.add(address);
  }),
  ungroup: grouping((group, regexes, addresses) => {
    for (const regex of regexes) group.regexes.remove(regex.source);
    for (const address of addresses) group.addresses.delete(address);
  }),
} satisfies CommandTable;
