// The XML in which a provider describes its servers (draft-ietf-mailmaint-autoconfig).
import { once } from 'node:events';
import { get as getPlain, type IncomingMessage } from 'node:http';
import { get as getSecure } from 'node:https';
import { nodeTlsOptions, type TlsSettings } from '../tls-options.ts';
import { type Proposal, serverUrl } from './proposal.ts';

const MAX_BYTES = 1 << 18;
const SECONDS = 4;

const schemes: Record<string, string> = { imap: 'imap', pop3: 'pop', smtp: 'smtp' };

/** A server without TLS is passed over. The first IMAP server wins over any POP server. */
export function parseClientConfig(xml: string, address: string): Pick<Proposal, 'incoming' | 'outgoing'> | undefined {
  const at = address.lastIndexOf('@');
  const values: Record<string, string> = {
    ADDRESS: address,
    LOCALPART: address.slice(0, at),
    DOMAIN: address.slice(at + 1),
  };
  const blocks = xml.replaceAll(/<!--.*?(?:-->|$)/gs, '').split(/<(?:incoming|outgoing)Server\b/);
  const urls = blocks.slice(1).flatMap((block) => {
    const [own = ''] = block.split(/<\/(?:incoming|outgoing)Server/);
    const field = (name: string) =>
      (new RegExp(`<${name}>([^<]*)`).exec(own)?.[1] ?? '')
        .trim()
        .replaceAll(/%EMAIL([A-Z]+)%/g, (_, part) => values[part] ?? '');
    const scheme = schemes[/^[^>]{0,200}?\btype\s*=\s*["'](imap|pop3|smtp)["']/.exec(own)?.[1] ?? ''];
    const suffix = { SSL: 's', TLS: 's', STARTTLS: '' }[field('socketType').toUpperCase()];
    if (!scheme || suffix === undefined) return [];
    return serverUrl(scheme + suffix, field('username') || address, field('hostname'), Number(field('port'))) ?? [];
  });
  const first = (scheme: string) => urls.find((url) => url.startsWith(scheme));
  const incoming = first('imap') ?? first('pop');
  return incoming ? { incoming, outgoing: first('smtp') ?? '' } : undefined;
}

/** Whoever can change the answer can get the password, so it must come over TLS or from this machine. */
const isTrusted = ({ protocol, hostname }: URL) =>
  protocol === 'https:' || (protocol === 'http:' && ['127.0.0.1', '[::1]', 'localhost'].includes(hostname));

async function get(url: URL, tls: TlsSettings, signal: AbortSignal): Promise<IncomingMessage> {
  const options = { signal, agent: false };
  const sent =
    url.protocol === 'http:'
      ? getPlain(url, options)
      : getSecure(url, { ...options, ...(await nodeTlsOptions(tls, url.hostname.replace(/^\[|]$/g, ''))) });
  const [response] = await once(sent, 'response');
  // The reader of the body hears of any later fault.
  sent.on('error', () => undefined);
  return response;
}

/** Undefined for any failure: most domains have no such file. */
export async function fetchClientConfig(url: string, tls: TlsSettings, cancel?: AbortSignal) {
  const signal = AbortSignal.any([AbortSignal.timeout(SECONDS * 1000), ...(cancel ? [cancel] : [])]);
  try {
    for (let next = new URL(url), hops = 0; hops < 4 && isTrusted(next); hops++) {
      const response = await get(next, tls, signal);
      if (response.statusCode === 200) return await textOf(response);
      response.destroy();
      if (!response.headers.location) break;
      next = new URL(response.headers.location, next);
    }
  } catch {
    cancel?.throwIfAborted();
  }
  return undefined;
}

async function textOf(response: IncomingMessage): Promise<string | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response) {
    if ((size += chunk.length) > MAX_BYTES) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
