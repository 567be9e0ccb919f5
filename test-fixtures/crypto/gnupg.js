// A scratch GnuPG home for tests. Its keys are Curve25519, which are quick to make, and it talks to no key server.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/**
 * @typedef {object} KeyOptions
 * @property {string} [passphrase] None by default.
 * @property {string} [expires] As gpg takes it, such as `1y`. Never by default.
 * @property {string} [created] A past moment, such as `20200101T000000`; with `expires` it makes an expired key.
 * @property {boolean} [signOnly] Leaves out the subkey that encrypts.
 */

/** @typedef {ReturnType<typeof scratchKeyring>} Keyring */

/** @type {Set<() => void>} */
const running = new Set();
process.once('exit', () => {
  for (const stop of running) stop();
});

/**
 * Call `stop()` when done: it ends the agent and removes the folder.
 * @param {{ pinentry?: string }} [options] By default the agent has no pinentry that works, as in an editor.
 */
export function scratchKeyring({ pinentry = '/bin/false' } = {}) {
  const home = mkdtempSync(join(tmpdir(), 'gnupg-'));
  const env = { ...process.env, GNUPGHOME: home };
  writeFileSync(join(home, 'gpg.conf'), 'disable-dirmngr\n');
  writeFileSync(join(home, 'gpgsm.conf'), 'disable-dirmngr\ndisable-crl-checks\n');
  writeFileSync(join(home, 'gpg-agent.conf'), `pinentry-program ${pinentry}\ns2k-count 65536\ndisable-scdaemon\n`);

  /**
   * @param {string[]} args
   * @param {string | Buffer} [input]
   * @returns {{ status: number | null, stdout: Buffer, stderr: string }} The status lines are in `stderr`.
   */
  function attempt(args, input = '') {
    const all = ['--batch', '--no-tty', '--yes', '--status-fd', '2', '--pinentry-mode', 'loopback', ...args];
    const { error, status, stdout, stderr } = spawnSync('gpg', all, { env, input, maxBuffer: 1 << 28 });
    if (error && status === null) throw error;
    return { status, stdout, stderr: stderr.toString() };
  }

  /**
   * Runs gpg and gives its output, or throws. A protected key needs `--passphrase TEXT` among the arguments.
   * @param {string[]} args
   * @param {string | Buffer} [input]
   */
  function gpg(args, input) {
    const { status, stdout, stderr } = attempt(args, input);
    if (status !== 0) throw new Error(`gpg ${args.join(' ')} failed:\n${stderr}`);
    return stdout;
  }

  /** @param {string} fingerprint */
  const exportKey = (fingerprint) => gpg(['--armor', '--export', fingerprint]);

  function stop() {
    if (!running.delete(stop)) return;
    execFileSync('gpgconf', ['--kill', 'gpg-agent'], { env });
    spawnSync('gpgconf', ['--remove-socketdir'], { env });
    rmSync(home, { recursive: true, force: true, maxRetries: 3 });
  }
  running.add(stop);

  return {
    /** The value for `GNUPGHOME` or `--homedir`. */
    home,
    attempt,
    gpg,
    exportKey,
    stop,

    /**
     * @param {string} identity Such as `Ann <ann@example.org>`.
     * @param {KeyOptions} [options]
     * @returns {string} The fingerprint.
     */
    generate(identity, { passphrase = '', expires = 'never', created, signOnly = false } = {}) {
      const clock = created ? ['--faked-system-time', `${created}!`] : [];
      const kind = signOnly ? ['ed25519', 'sign'] : ['future-default', 'default'];
      const { stderr } = attempt([...clock, '--passphrase', passphrase, '--quick-gen-key', identity, ...kind, expires]);
      const fingerprint = /KEY_CREATED \w (\w+)/.exec(stderr)?.[1];
      if (!fingerprint) throw new Error(`gpg made no key:\n${stderr}`);
      return fingerprint;
    },

    /** @param {string} fingerprint */
    exportSecretKey: (fingerprint, passphrase = '') =>
      gpg(['--passphrase', passphrase, '--armor', '--export-secret-keys', fingerprint]),

    /** @param {string | Buffer} keys Public or secret. They are not trusted until `trust` says so. */
    importKeys(keys) {
      gpg(['--import'], keys);
    },

    /** @param {string} fingerprint */
    trust(fingerprint) {
      gpg(['--import-ownertrust'], `${fingerprint}:6:\n`);
    },

    /** @param {string} fingerprint A key that this keyring generated. */
    revoke(fingerprint) {
      const certificate = readFileSync(join(home, 'openpgp-revocs.d', `${fingerprint}.rev`), 'utf8');
      gpg(['--import'], certificate.replace(':-----BEGIN', '-----BEGIN'));
    },

    /** Makes the agent forget the passphrases that it was given. */
    forgetPassphrases() {
      execFileSync('gpgconf', ['--reload', 'gpg-agent'], { env });
    },
  };
}
