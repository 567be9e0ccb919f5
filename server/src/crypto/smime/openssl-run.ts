// Runs openssl. A `$smime_*_command` is never run as written, since that needs clear text in a file; it names the program.
import type { X509Certificate } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import type { Config } from '../../muttrc/config.ts';
import { removeTemporaryFile, temporaryFile } from '../../system/temporary-folder.ts';
import { causeOf, UserError } from '../../system/user-error.ts';
import type { Call } from '../backend.ts';
import { runTool, type ToolOutcome } from '../run-tool.ts';

/** Arguments can be read by every user of the machine, and the environment only by its owner. */
export const PASSPHRASE = 'env:LURCHER_PASSPHRASE';
const [EXPIRED, REVOKED] = ['10', '23'];

function programOf(config: Config): string {
  const commands = [
    config.get('smime_decrypt_command'),
    config.get('smime_encrypt_command'),
    config.get('smime_sign_command'),
    config.get('smime_sign_opaque_command'),
    config.get('smime_verify_command'),
    config.get('smime_verify_opaque_command'),
    config.get('smime_pk7out_command'),
    config.get('smime_get_cert_command'),
    config.get('smime_get_cert_email_command'),
    config.get('smime_get_signer_cert_command'),
  ];
  const named = commands
    .map((command) => command.trim().split(/\s/)[0] ?? '')
    .find((word) => /openssl[^/\\]*$/.test(word));
  return named?.startsWith('~') ? config.expandPath(named) : (named ?? 'openssl');
}

export function openssl(
  config: Config,
  words: string[],
  run: Call & { input?: Buffer; passphrase?: string } = {},
): Promise<ToolOutcome> {
  return runTool({
    ...run,
    command: [programOf(config), ...words],
    env: { ...config.environment(), LURCHER_PASSPHRASE: run.passphrase ?? '' },
    advice: 'Install OpenSSL, or set lurcher_smime_backend=gpgsm.',
  });
}

export async function withTemporary<T>(
  config: Config,
  bytes: Buffer | string,
  use: (path: string) => Promise<T>,
): Promise<T> {
  const path = await temporaryFile(config.get('tmpdir'), 'part', Buffer.from(bytes));
  try {
    return await use(path);
  } finally {
    await removeTemporaryFile(path);
  }
}

/** The user's authorities take the place of the system's. */
async function authorities(config: Config): Promise<{ words: string[]; mayRevoke: boolean }> {
  if (!config.get('smime_ca_location')) return { words: [], mayRevoke: false };
  const path = config.path('smime_ca_location');
  try {
    if ((await stat(path)).isDirectory()) return { words: ['-no-CAfile', '-CApath', path], mayRevoke: true };
    return { words: ['-no-CApath', '-CAfile', path], mayRevoke: (await readFile(path)).includes('BEGIN X509 CRL') };
  } catch (error) {
    throw new UserError(`Cannot read $smime_ca_location, ${path}: ${causeOf(error)}.`);
  }
}

export interface Chain {
  state: 'trusted' | 'untrusted' | 'expired' | 'revoked';
  reason?: string;
}

export async function chainOf(
  config: Config,
  [certificate, ...others]: [X509Certificate, ...X509Certificate[]],
  purpose: 'smimesign' | 'any',
  call?: Call,
): Promise<Chain> {
  const { words, mayRevoke } = await authorities(config);
  return withTemporary(config, [certificate, ...others].join(''), async (path) => {
    const check = async (...more: string[]) => {
      const all = ['verify', '-purpose', purpose, ...words, '-untrusted', path, ...more, path];
      const { exitCode, log, output, complaint } = await openssl(config, all, call);
      const [, code, reason = complaint] = /^error (\d+) at \d+ depth lookup: ?(.*)$/m.exec(log + output) ?? [];
      return { isGood: exitCode === 0, code, reason };
    };
    if (mayRevoke && (await check('-crl_check')).code === REVOKED) return { state: 'revoked' };
    const { isGood, code, reason } = await check();
    if (isGood) return { state: 'trusted' };
    return code === EXPIRED ? { state: 'expired' } : { state: 'untrusted', reason: `The chain fails: ${reason}` };
  });
}
