// What opens and closes each message that the user writes.
import { type Expandos, renderFormat } from '../../format/render.ts';
import { formatOf } from '../../mailbox/expandos/format-settings.ts';
import { type Address, parseAddresses } from '../../message/address.ts';
import { decodingOf } from '../../message/headers.ts';
import type { Config } from '../../muttrc/config.ts';
import type { HookListener } from '../../muttrc/run-hooks.ts';
import { systemHost } from '../../muttrc/host.ts';
import { causeOf, UserError } from '../../system/user-error.ts';
import { decodeText } from '../../text/charset.ts';

export const withLineEnd = (text: string): string => (text === '' || text.endsWith('\n') ? text : `${text}\n`);

async function readSource(config: Config, source: string): Promise<Uint8Array | string | undefined> {
  if (!source.endsWith('|')) return systemHost.readFile(source);
  const result = await systemHost.runShell?.(source.slice(0, -1), { cwd: config.directory, env: config.environment() });
  if (result?.failure && result.output.length === 0) throw new UserError(result.failure);
  return result?.output;
}

async function readSignature(config: Config, listener: HookListener): Promise<string | undefined> {
  const source = config.path('signature').trimEnd();
  try {
    const content = source ? await readSource(config, source) : undefined;
    const text = typeof content === 'object' ? decodeText(content, undefined, decodingOf(config).assumed) : content;
    return text?.replace(/^\ufeff/, '').replaceAll(/\r\n?/g, '\n');
  } catch (error) {
    const isMissing = error instanceof Error && 'code' in error && error.code === 'ENOENT';
    if (!isMissing) listener.warn(`Cannot read the signature ${source}: ${causeOf(error)}.`);
    return undefined;
  }
}

/** `$signoff_string` and the signature. */
export async function closing(config: Config, listener: HookListener): Promise<string> {
  const signoff = config.get('signoff_string') && `\n${config.get('signoff_string')}`;
  const signature = await readSignature(config, listener);
  if (signature === undefined) return withLineEnd(signoff);
  return withLineEnd(config.get('sig_dashes') ? `${signoff}\n-- \n${signature}` : withLineEnd(signoff) + signature);
}

const userOf = ({ address }: Address) => address.replace(/@.*/s, '');

export const greetingExpandos: Expandos<Address> = {
  n: { value: ({ name, address }) => name || address },
  u: { value: userOf },
  v: { value: (recipient) => recipient.name.split(' ')[0] || userOf(recipient) },
};

export function greeting(config: Config, recipients: string): string {
  const [recipient = { name: '', address: '' }] = parseAddresses(recipients);
  const { format, longNames } = formatOf(config, 'greeting', config.get('greeting'));
  const options = { width: Infinity, longNames, host: config, keepsLayout: true };
  const { text } = renderFormat(format, greetingExpandos, recipient, options);
  return text && `${text}\n`;
}
