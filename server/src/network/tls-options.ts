// The ssl_* settings, and what they mean to Node. A server's certificate is always checked.
import { X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { resolve } from 'node:path';
import type { ConnectionOptions, SecureVersion } from 'node:tls';
import type { Config } from '../muttrc/config.ts';
import { causeOf, errorCode, UserError } from '../system/user-error.ts';

/** Holds no secret, so it may be stored. */
export interface TlsSettings {
  /** What to do about STARTTLS. Only `off` lets a password go in clear. */
  upgrade: 'required' | 'if-offered' | 'off';
  versions: SecureVersion[];
  trustsSystem: boolean;
  authoritiesFile: string;
  acceptedFile: string;
  clientFile: string;
  ciphers: string;
  trustsPartialChains: boolean;
  checksName: boolean;
  expectedName: string;
  ignoresDates?: boolean;
  minDhBits?: number;
}

export function tlsSettings(config: Config): TlsSettings {
  const file = (path: string) => path && resolve(config.directory ?? '', path);
  const versions: [SecureVersion, boolean][] = [
    ['TLSv1', config.get('ssl_use_tlsv1')],
    ['TLSv1.1', config.get('ssl_use_tlsv1_1')],
    ['TLSv1.2', config.get('ssl_use_tlsv1_2')],
    ['TLSv1.3', config.get('ssl_use_tlsv1_3')],
  ];
  const unforced = config.get('ssl_starttls') === 'no' ? 'off' : 'if-offered';
  return {
    upgrade: config.get('ssl_force_tls') ? 'required' : unforced,
    versions: versions.filter(([, isOn]) => isOn).map(([version]) => version),
    trustsSystem: config.get('ssl_usesystemcerts'),
    authoritiesFile: file(config.path('ssl_ca_certificates_file')),
    acceptedFile: file(config.path('certificate_file')),
    clientFile: file(config.path('ssl_client_cert')),
    ciphers: config.get('ssl_ciphers'),
    trustsPartialChains: config.get('ssl_verify_partial_chains'),
    checksName: config.get('ssl_verify_host'),
    expectedName: config.get('ssl_verify_host_override'),
    ignoresDates: !config.get('ssl_verify_dates'),
    minDhBits: config.get('ssl_min_dh_prime_bits'),
  };
}

export async function readPem(path: string, setting: string, { mayBeAbsent = false } = {}): Promise<string> {
  try {
    return path && (await readFile(path, 'latin1'));
  } catch (error) {
    if (mayBeAbsent && errorCode(error) === 'ENOENT') return '';
    throw new UserError(`${setting} (${path}) cannot be read: ${causeOf(error)}`);
  }
}

export const certificatesIn = (text: string) =>
  text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [];

export function readCertificate(pem: string): X509Certificate | undefined {
  try {
    return new X509Certificate(pem);
  } catch {
    return undefined;
  }
}

/** A server's own certificate often claims to be an authority, but accepting it must not let it vouch for other hosts. */
function isAuthority(pem: string): boolean {
  const certificate = readCertificate(pem);
  return (
    certificate?.ca === true &&
    !/DNS:|IP Address:/.test(certificate.subjectAltName ?? '') &&
    !/^CN=[^\s.]+\.\S+$/m.test(certificate.subject)
  );
}

/** Node can list the system's own store from 22.15 on. */
function systemAuthorities(tls: {
  rootCertificates: readonly string[];
  getCACertificates?: (store: 'default' | 'system') => string[];
}): readonly string[] {
  if (!tls.getCACertificates) return tls.rootCertificates;
  return [...new Set([...tls.getCACertificates('default'), ...tls.getCACertificates('system')])];
}

export async function nodeTlsOptions(settings: TlsSettings, host: string): Promise<ConnectionOptions> {
  const tls = await import('node:tls');
  if (settings.versions.length === 0) throw new UserError('every version of TLS is turned off; set $ssl_use_tlsv1_3');
  const authorities = await readPem(settings.authoritiesFile, '$ssl_ca_certificates_file');
  const accepted = await readPem(settings.acceptedFile, '$certificate_file', { mayBeAbsent: true });
  const client = (await readPem(settings.clientFile, '$ssl_client_cert')) || undefined;
  return {
    // Said outright, so that NODE_TLS_REJECT_UNAUTHORIZED in the editor's environment cannot turn the check off.
    rejectUnauthorized: true,
    ca: [
      ...certificatesIn(authorities),
      ...certificatesIn(accepted).filter(isAuthority),
      ...(settings.trustsSystem ? systemAuthorities(tls) : []),
    ],
    servername: isIP(host) ? undefined : host,
    minDHSize: Math.max(settings.minDhBits ?? 0, 1024),
    allowPartialTrustChain: settings.trustsPartialChains,
    checkServerIdentity: (_, certificate) =>
      settings.checksName ? tls.checkServerIdentity(settings.expectedName || host, certificate) : undefined,
    cert: client,
    key: client,
    ciphers: settings.ciphers || undefined,
    minVersion: settings.versions[0],
    maxVersion: settings.versions.at(-1),
  };
}

/** The handshake succeeds with any certificate, and `checkCertificate` must then judge it. */
export async function uncheckedOptions(settings: TlsSettings, host: string): Promise<ConnectionOptions> {
  return { ...(await nodeTlsOptions(settings, host)), rejectUnauthorized: false, checkServerIdentity: () => undefined };
}
