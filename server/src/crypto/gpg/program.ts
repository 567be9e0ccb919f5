// Which gpg to run. A `$pgp_*_command` is never run as written, since that needs clear text in a file and mixes the
// status lines with text from the message. It supplies the program, and the options that choose keys and algorithms.
import { homedir } from 'node:os';
import type { Config } from '../../muttrc/config.ts';

const commands = {
  decrypt: (config: Config) => config.get('pgp_decrypt_command'),
  decode: (config: Config) => config.get('pgp_decode_command'),
  verify: (config: Config) => config.get('pgp_verify_command'),
  sign: (config: Config) => config.get('pgp_sign_command'),
  clearSign: (config: Config) => config.get('pgp_clearsign_command'),
  encrypt: (config: Config) => config.get('pgp_encrypt_only_command'),
  encryptAndSign: (config: Config) => config.get('pgp_encrypt_sign_command'),
  import: (config: Config) => config.get('pgp_import_command'),
  export: (config: Config) => config.get('pgp_export_command'),
  describe: (config: Config) => config.get('pgp_verify_key_command'),
  listPublic: (config: Config) => config.get('pgp_list_pubring_command'),
  listSecret: (config: Config) => config.get('pgp_list_secring_command'),
};

export type Operation = keyof typeof commands;

export interface Program {
  /** What runs gpg, such as `torsocks` or `env NAME=VALUE`. */
  launcher: string[];
  path: string;
  options: string[];
}

const KEPT_SWITCH = /^--(?:no-default-keyring|no-options|throw-keyids|(?:no-)?(?:encrypt-to|auto-key-retrieve))$/;
const KEPT_WITH_VALUE =
  /^--(?:homedir|options|(?:primary-)?keyring|trustdb-name|trust-model|(?:hidden-)?encrypt-to|(?:digest|cipher|compress)-algo|personal-\w+-preferences|default-key|try-secret-key|keyserver(?:-options)?|comment)(?==|$)/;
const CONDITIONAL = /%\?\w\?[^?]*\?|%<\w\?[^>]*>/g;

function wordsOf(command: string, env: NodeJS.ProcessEnv): string[] {
  const expanded = (text: string) => text.replaceAll(/\$(?:(\w+)|\{(\w+)\})/g, (_, a, b) => env[a ?? b] ?? '');
  const words = command.replaceAll(CONDITIONAL, ' ').match(/(?:"[^"]*"|'[^']*'|[^\s|;&])+|[|;&]+/g) ?? [];
  return words.map((word) =>
    word
      .replace(/^([\w-]+=)?~(?=\/)/, (_, name = '') => `${name}'${env.HOME ?? homedir()}'`)
      .replaceAll(/'([^']*)'|"([^"]*)"|([^'"]+)/g, (_, literal, quoted, bare) => literal ?? expanded(quoted ?? bare)),
  );
}

function keptOptions(words: string[], signer: string): string[] {
  return words.flatMap((word, at) => {
    const name = KEPT_WITH_VALUE.exec(word)?.[0];
    if (!name) return KEPT_SWITCH.test(word) ? [word] : [];
    const written = word === name ? words[at + 1] : word.slice(name.length + 1);
    const value = written?.replaceAll('%a', () => signer);
    return value && !/%[frs]/.test(value) ? [name, value] : [];
  });
}

const isOperator = (word: string) => /^[|;&]+$/.test(word);
const isAssignment = (word: string) => /^\w+=/.test(word);

function programIn(command: string, config: Config): Program | undefined {
  const words = wordsOf(command, config.environment()).filter((word) => !/pgpewrap[^/\\]*$/.test(word));
  const at = words.findIndex((word) => /gpg[^/\\]*$/i.test(word) && !isAssignment(word) && !word.startsWith('-'));
  const path = words[at];
  if (path === undefined) return undefined;
  const before = words.slice(0, at);
  const launcher = before.slice(before.findLastIndex(isOperator) + 1);
  if (isAssignment(launcher[0] ?? '')) launcher.unshift('env');
  const signer = config.get('pgp_sign_as') || config.get('pgp_default_key');
  return { launcher, path, options: keptOptions(words.slice(at + 1), signer) };
}

/** An operation with no command of its own follows the others, so that all of them use one keyring. */
export function programFor(config: Config, operation: Operation): Program {
  for (const command of [commands[operation], ...Object.values(commands)]) {
    const program = programIn(command(config), config);
    if (program) return program;
  }
  return { launcher: [], path: 'gpg', options: [] };
}
