// Checks OpenPGP signatures against the built-in store.
import { createMessage, readSignature, type VerifyMessageResult, verify } from 'openpgp';
import { causeOf, UserError } from '../../system/user-error.ts';
import type { Opened, Signature } from '../backend.ts';
import { describe, faultOf, secondsOf } from './describe.ts';
import type { StoredKey } from './store.ts';

/** The signer's clock may be ahead of ours. */
const CLOCK_SKEW_MILLISECONDS = 10 * 60_000;

export const checking = (keys: StoredKey[]) => ({
  verificationKeys: keys.map(({ key }) => key),
  date: new Date(Date.now() + CLOCK_SKEW_MILLISECONDS),
  format: 'binary' as const,
  config: {
    // A key whose expiry was extended has signed itself later than the messages that it signed before.
    allowInsecureVerificationWithReformattedKeys: true,
    maxDecompressedMessageSize: 256 << 20,
  },
});

/** The library compares the bytes first, so a complaint about the key means that they match. */
function statusOf(fault: string | undefined): Signature['status'] {
  if (fault === undefined) return 'good';
  if (/^(?:Signed digest did not match|Signature verification failed)/.test(fault)) return 'bad';
  if (fault.startsWith('Signature is expired')) return 'expired-signature';
  return fault.includes('revoked') ? 'revoked-key' : fault.includes('expired') ? 'expired-key' : 'error';
}

export async function signaturesOf(
  results: VerifyMessageResult['signatures'],
  keys: StoredKey[],
): Promise<Signature[]> {
  const found: Signature[] = [];
  for (const { keyID, verified, signature } of results) {
    const stored = keys.find(({ key }) => key.getKeys(keyID).length > 0);
    const date = (await signature).packets[0]?.created;
    const facts = { keyId: keyID.toHex().toUpperCase(), created: date ? secondsOf(date) : undefined };
    // It must have been usable when it signed, and be so today.
    const fault = (await faultOf(verified)) ?? (stored && (await faultOf(stored.key.getSigningKey(keyID))));
    const status = stored ? statusOf(fault) : 'unknown-key';
    const key = stored && (await describe(stored));
    found.push({ ...facts, status, key, ...(status === 'error' && { reason: fault }) });
  }
  return found;
}

export const isArmoured = (bytes: Buffer): boolean => (bytes[0] ?? 0) < 0x80;

export async function verifyDetached(signed: Buffer, proof: Buffer, keys: StoredKey[]): Promise<Signature[]> {
  try {
    const signature = await (isArmoured(proof)
      ? readSignature({ armoredSignature: proof.toString('latin1') })
      : readSignature({ binarySignature: proof }));
    const { signatures } = await verify({
      message: await createMessage({ binary: signed }),
      signature,
      ...checking(keys),
    });
    if (signatures.length === 0) throw new Error('it signs no text');
    return await signaturesOf(signatures, keys);
  } catch (error) {
    throw new UserError(`The PGP signature is damaged: ${causeOf(error)}.`);
  }
}

/** RFC 9580, 7. The library's own reader takes UTF-8 only, and mail comes in any charset. */
export async function openClearSigned(bytes: Buffer, keys: StoredKey[]): Promise<Opened> {
  const lines = bytes.toString('latin1').split(/\r?\n/);
  const start = lines.findIndex((line) => line.trim() === '') + 1;
  const end = lines.findIndex((line) => line.startsWith('-----BEGIN PGP SIGNATURE-----'));
  if (start === 0 || end < start) throw new UserError('The signed text is damaged: no signature follows it.');
  const text = lines.slice(start, end).map((line) => line.replace(/^- /, '').replace(/(?<![ \t])[ \t]+$/, ''));
  const proof = Buffer.from(lines.slice(end).join('\n'), 'latin1');
  const signatures = await verifyDetached(Buffer.from(text.join('\r\n'), 'latin1'), proof, keys);
  return { bytes: Buffer.from(`${text.join('\n')}\n`, 'latin1'), wasEncrypted: false, signatures };
}
