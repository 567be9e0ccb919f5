// An X.509 certificate in the engine's terms.
import { X509Certificate } from 'node:crypto';
import type { Key, Validity } from '../backend.ts';
import { usesOf } from './structure.ts';

const MAIL_PURPOSES = ['1.3.6.1.5.5.7.3.4', '2.5.29.37.0'];

export const certificatesIn = (pem: Buffer): X509Certificate[] =>
  (pem.toString('latin1').match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? []).map(
    (block) => new X509Certificate(block),
  );

export const fingerprintOf = ({ fingerprint }: X509Certificate): string => fingerprint.replaceAll(':', '');

/** Node quotes a name that has a comma or a line break in it, so no name can pose as two. */
export function addressesOf({ subjectAltName = '', subject = '' }: X509Certificate): string[] {
  const alternatives = subjectAltName.split(', ').map((name) => /^email:([^\s"]+)$/.exec(name)?.[1]);
  const named = subject.split('\n').map((field) => /^emailAddress=(\S+)$/.exec(field)?.[1]);
  return [...new Set([...alternatives, ...named].flatMap((address) => address?.toLowerCase() ?? []))];
}

export function keyOf(certificate: X509Certificate, validity: Validity, addresses = addressesOf(certificate)): Key {
  const name = /^CN=(.*)$/m.exec(certificate.subject ?? '')?.[1] ?? '';
  const [created = 0, expires = 0] = [certificate.validFrom, certificate.validTo].map(
    (date) => Date.parse(date) / 1000,
  );
  const { asymmetricKeyType = '', asymmetricKeyDetails: details } = certificate.publicKey;
  const isForMail = certificate.keyUsage?.some((purpose) => MAIL_PURPOSES.includes(purpose)) ?? true;
  const { canSign, canEncrypt } = usesOf(certificate.raw);
  const identities = addresses.map((address) => ({ text: `${name} <${address}>`.trim(), address, validity }));
  return {
    fingerprint: fingerprintOf(certificate),
    aliases: [],
    identities: identities.length > 0 ? identities : [{ text: name, address: undefined, validity }],
    algorithm: asymmetricKeyType.toUpperCase(),
    bits: details?.modulusLength ?? Number(/\d{3}/.exec(details?.namedCurve ?? '')?.[0] ?? 255),
    created,
    expires,
    state: expires * 1000 < Date.now() ? 'expired' : 'usable',
    canEncrypt: canEncrypt && isForMail,
    canSign: canSign && isForMail,
    hasSecret: false,
  };
}
