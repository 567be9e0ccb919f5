// From an address to its likely servers. Only the domain leaves this machine.
import { Resolver } from 'node:dns/promises';
import { isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import type { TlsSettings } from '../tls-options.ts';
import { fetchClientConfig, parseClientConfig } from './client-config.ts';
import { presetFor } from './presets.ts';
import { type Proposal, serverUrl } from './proposal.ts';

export interface Lookups {
  /** With `%d` for the domain. */
  urls: string[];
  tls: TlsSettings;
  resolver?: Resolver;
  signal?: AbortSignal | undefined;
}

/** In the order of RFC 8314, which prefers TLS from the first byte. */
const services = {
  incoming: { imaps: 'imaps', imap: 'imap', pop3s: 'pops', pop3: 'pop' },
  outgoing: { submissions: 'smtps', submission: 'smtp' },
};

/** RFC 6186. */
async function bySrv(address: string, domain: string, resolver: Resolver): Promise<Proposal | undefined> {
  const best = async (wanted: Record<string, string>) => {
    const urls = Object.entries(wanted).map(async ([service, scheme]) => {
      const records = await resolver.resolveSrv(`_${service}._tcp.${domain}`).catch(() => []);
      const [record] = records.toSorted((a, b) => a.priority - b.priority || b.weight - a.weight);
      return record && serverUrl(scheme, address, record.name, record.port);
    });
    return (await Promise.all(urls)).find(Boolean);
  };
  const [incoming, outgoing = ''] = await Promise.all([best(services.incoming), best(services.outgoing)]);
  return incoming ? { source: `the DNS records of ${domain}`, incoming, outgoing } : undefined;
}

async function byAutoconfig(
  address: string,
  domain: string,
  { urls, tls, signal }: Lookups,
): Promise<Proposal | undefined> {
  for (const url of urls.map((template) => template.replaceAll('%d', domain))) {
    const servers = parseClientConfig((await fetchClientConfig(url, tls, signal)) ?? '', address);
    if (servers) return { source: new URL(url).hostname, ...servers };
  }
  return undefined;
}

export async function discover(address: string, lookups: Lookups): Promise<Proposal> {
  const domain = domainToASCII(address.slice(address.lastIndexOf('@') + 1));
  const isHost = domain === 'localhost' || isIP(domain) !== 0;
  const found = isHost
    ? undefined
    : (presetFor(address, domain) ??
      (await byAutoconfig(address, domain, lookups)) ??
      (await bySrv(address, domain, lookups.resolver ?? new Resolver({ timeout: 2000, tries: 2 }))));
  const guess = (scheme: string, name: string) =>
    serverUrl(scheme, address, isHost ? domain : `${name}.${domain}`) ?? '';
  return found ?? { source: 'a guess', incoming: guess('imaps', 'imap'), outgoing: guess('smtps', 'smtp') };
}
