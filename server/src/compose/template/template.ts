// Makes a draft's headers and body from a template.
import { resolve } from 'node:path';
import { formatAddress, parseAddresses } from '../../message/address.ts';
import { decodingOf } from '../../message/headers.ts';
import type { Config } from '../../muttrc/config.ts';
import { systemHost } from '../../muttrc/host.ts';
import type { HookListener } from '../../muttrc/run-hooks.ts';
import { decodeMuttrc } from '../../muttrc/syntax/decode.ts';
import { causeOf, UserError } from '../../system/user-error.ts';
import { parseDraft } from '../draft-text.ts';
import { withLineEnd } from '../start/signature.ts';
import { defaultsFor, type Occasion } from './defaults.ts';
import { Properties } from './properties.ts';

/** For a configuration that has properties and no template. */
async function builtInTemplate(properties: Properties, config: Config): Promise<string> {
  const from = config.properties.some(({ name }) => name.startsWith('address.'))
    ? 'From: "$address.name" <$address.email>\n'
    : '';
  const lineIfAny = async (name: string) => ((await properties.get(name)) ? `$${name}\n` : '');
  return `${from}To: $to\nSubject: $subject\n\n${await lineIfAny('quote')}$=$mail.quoted\n${await lineIfAny('signature')}`;
}

async function readTemplate(path: string, config: Config): Promise<string> {
  try {
    const bytes = await systemHost.readFile(path);
    const text = await decodeMuttrc(bytes, config.get('config_charset') || (decodingOf(config).assumed[0] ?? ''));
    if (text.includes('\0')) throw new UserError('it is not text');
    return text.replace(/^\ufeff/, '').replaceAll(/\r\n?/g, '\n');
  } catch (error) {
    throw new UserError(`Cannot read the template ${path}: ${causeOf(error)}.`);
  }
}

function tidySender(value: string): string {
  const [only, other] = parseAddresses(value);
  return only?.address && !other ? formatAddress(only) : value;
}

/** Sets the template's headers in `head`. Each is one line, whatever its properties hold. */
export async function fillTemplate(
  config: Config,
  occasion: Occasion,
  listener: HookListener,
): Promise<{ body: string; cursorFromEnd: number | undefined }> {
  const properties = new Properties(config.properties, defaultsFor(config, occasion, listener));
  const named = await properties.get('template');
  const path = named && resolve(config.directory ?? '', config.expandPath(named));
  const source = path ? await readTemplate(path, config) : await builtInTemplate(properties, config);
  // One that does not begin with a header is all body.
  const whole = /^[\w-]+:/.test(source) ? source : `\n${source}`;
  const { headers, body, problems } = parseDraft(whole);
  if (problems[0]) {
    throw new UserError(`${path}:${whole.slice(0, problems[0].start).split('\n').length}: ${problems[0].message}.`);
  }
  for (const { name, value } of headers) {
    const { text } = await properties.expand(value);
    if (text.trim()) occasion.head.set(name, /^from$/i.test(name) ? tidySender(text) : text);
  }
  const { text, cursor } = await properties.expand(body);
  const ended = withLineEnd(text);
  return { body: ended, cursorFromEnd: cursor === undefined ? undefined : ended.length - cursor };
}
