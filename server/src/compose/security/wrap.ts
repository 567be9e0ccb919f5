// Signed and encrypted entities: PGP/MIME (RFC 3156), S/MIME (RFC 8551) and inline PGP.
import { isAscii } from 'node:buffer';
import type { Backend, Key, Recipient, Scheme } from '../../crypto/backend.ts';
import type { Config } from '../../muttrc/config.ts';
import { UserError } from '../../system/user-error.ts';
import type { PartOptions } from '../draft.ts';
import type { Content } from '../mime/content.ts';
import { type Entity, leafEntity, multipartEntity } from '../mime/entity.ts';
import { hazardsOf } from '../mime/transfer.ts';

export interface Seal {
  scheme: Scheme;
  backend: Backend;
  config: Config;
  signer?: Key | undefined;
  /** Absent when it is only signed. */
  recipients?: Recipient[] | undefined;
}

const withLineEnds = (bytes: Buffer, end: string) =>
  Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, end), 'latin1');
const canonical = (bytes: Buffer) => withLineEnds(bytes, '\r\n');

const part = (content: Content, options: PartOptions, config: Config) =>
  leafEntity({ content, options }, hazardsOf(config, true), config);

const armoured = (type: string, bytes: Buffer, options: PartOptions, config: Config) =>
  part({ type, parameters: {}, bytes: withLineEnds(bytes, '\n') }, { encoding: '7bit', ...options }, config);

async function signed(entity: Entity, signer: Key, { scheme, backend, config }: Seal): Promise<Entity> {
  const { signature, micalg } = await backend.sign(canonical(entity.bytes), signer);
  const protocol = scheme === 'pgp' ? 'application/pgp-signature' : 'application/pkcs7-signature';
  const options: PartOptions = { disposition: 'attachment', name: scheme === 'pgp' ? 'signature.asc' : 'smime.p7s' };
  const proof =
    scheme === 'pgp'
      ? armoured(protocol, signature, options, config)
      : part({ type: protocol, parameters: { name: options.name }, bytes: signature }, options, config);
  return multipartEntity('signed', [entity, proof], config, { micalg, protocol });
}

/** `entity` must be safe for a signature: seven bits, with no blank at the end of a line. */
export async function sealed(entity: Entity, seal: Seal): Promise<Entity> {
  const { scheme, backend, config, signer, recipients } = seal;
  const isOneStep = scheme === 'pgp' && recipients !== undefined && !config.get('pgp_retainable_sigs');
  const inner = signer && !isOneStep ? await signed(entity, signer, seal) : entity;
  if (!recipients) return inner;
  const bytes = await backend.encrypt(canonical(inner.bytes), recipients, { signer: isOneStep ? signer : undefined });
  if (scheme === 'smime') {
    const parameters = { 'smime-type': 'enveloped-data', name: 'smime.p7m' };
    const options: PartOptions = { disposition: 'attachment', name: parameters.name };
    return part({ type: 'application/pkcs7-mime', parameters, bytes }, options, config);
  }
  const protocol = 'application/pgp-encrypted';
  const children = [
    armoured(protocol, Buffer.from('Version: 1\n'), { disposition: 'attachment' }, config),
    armoured('application/octet-stream', bytes, { name: 'msg.asc' }, config),
  ];
  return multipartEntity('encrypted', children, config, { protocol });
}

export async function sealedInline(text: string, { backend, config, signer, recipients }: Seal): Promise<Entity> {
  const plain = Buffer.from(text.endsWith('\n') ? text : `${text}\n`);
  const armour = recipients
    ? await backend.encrypt(plain, recipients, { signer })
    : signer && (await backend.clearSign?.(plain, signer));
  if (!armour) throw new UserError(`Cannot sign: ${backend.name} makes no inline signatures.`);
  const parameters = {
    charset: isAscii(plain) ? 'us-ascii' : 'utf-8',
    'x-action': recipients ? 'pgp-encrypted' : 'pgp-signed',
  };
  const content = { type: 'text/plain', parameters, bytes: withLineEnds(armour, '\n') };
  return leafEntity({ content, options: {} }, hazardsOf(config, config.get('pgp_strict_enc')), config);
}
