// A throwaway certificate authority for S/MIME, its users, and mutt's folders for each of them.
import { execFileSync } from 'node:child_process';
import { appendFileSync, copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const AUTHORITY_SETTINGS = `[ca]
default_ca = own
[own]
database = issued
new_certs_dir = .
certificate = ca.pem
private_key = ca.key
rand_serial = yes
default_md = sha256
default_crl_days = 30
unique_subject = no
policy = any
[any]
commonName = supplied
`;

/**
 * Makes an authority in `folder`. An RSA key takes a moment to make, so share one authority among a file's tests.
 *
 *     const authority = smimeAuthority(folder);
 *     const ann = authority.issue('ann@example.org');
 *     const bob = authority.issue('bob@example.org', { passphrase: 'secret' });
 *     const muttrc = authority.muttrc(ann, [bob]); // Ann's settings; she has Bob's certificate.
 *     const mail = authority.encrypt(authority.sign('Content-Type: text/plain\n\nHello\n', bob), [ann]);
 */
export function smimeAuthority(folder, name = 'Test Authority') {
  mkdirSync(folder, { recursive: true });
  const openssl = (words, input) => execFileSync('openssl', words, { cwd: folder, input, stdio: 'pipe' });
  const run = (words, ...more) => openssl([...words.split(' '), ...more]);
  const passIn = (user) => ['-passin', `pass:${user.passphrase ?? ''}`];
  const ca = join(folder, 'ca.pem');
  let count = 0;

  writeFileSync(join(folder, 'ca.cnf'), AUTHORITY_SETTINGS);
  writeFileSync(join(folder, 'issued'), '');
  run('req -x509 -newkey rsa:2048 -nodes -days 30 -keyout ca.key -out ca.pem -subj', `/CN=${name}`);

  return {
    /** The path of the authority's certificate. */
    ca,

    /** A user: `cert` and `key` are paths of PEM files, and `id` is their name in mutt's folders. */
    issue(address, { passphrase, isExpired, purpose = 'emailProtection', usage, curve } = {}) {
      const base = join(folder, `user-${count++}`);
      const [cert, key] = [`${base}.pem`, `${base}.key`];
      const label = address.split('@')[0];
      const uses = usage ?? `digitalSignature,${curve ? 'keyAgreement' : 'keyEncipherment'}`;
      const extensions = `subjectAltName=email:${address}\nkeyUsage=critical,${uses}\nextendedKeyUsage=${purpose}\n`;
      writeFileSync(`${base}.ext`, extensions);
      const kind = curve ? `ec -pkeyopt ec_paramgen_curve:${curve}` : 'rsa:2048';
      const lock = passphrase ? ['-passout', `pass:${passphrase}`] : ['-nodes'];
      run(`req -newkey ${kind} -subj /CN=${label}`, '-keyout', key, '-out', `${base}.csr`, ...lock);
      const dates = isExpired ? '-startdate 20200101000000Z -enddate 20210101000000Z' : '-days 30';
      const files = ['-in', `${base}.csr`, '-extfile', `${base}.ext`, '-out', cert];
      run(`ca -config ca.cnf -batch -notext ${dates}`, ...files);
      const id = `${run('x509 -noout -hash -in', cert).toString().trim()}.${count}`;
      return { address, label, id, cert, key, passphrase };
    },

    /** Revokes a user's certificate, and gives the authority's revocation list as PEM. */
    revoke(user) {
      run('ca -config ca.cnf -revoke', user.cert);
      return run('ca -config ca.cnf -gencrl');
    },

    /** The user's key and certificates as the bytes of a PKCS #12 file. */
    pkcs12(user, password, options = []) {
      const files = ['-in', user.cert, '-inkey', user.key, '-certfile', ca];
      return openssl(['pkcs12', '-export', ...files, ...passIn(user), '-passout', `pass:${password}`, ...options]);
    },

    /** The settings of `user`, for Lurcher or mutt, with fresh folders that hold the certificates of `others` too. */
    muttrc(user, others = []) {
      const home = join(folder, `home-${count++}`);
      const add = (kind, { id, address, label }, file) => {
        mkdirSync(join(home, kind), { recursive: true });
        copyFileSync(file, join(home, kind, id));
        appendFileSync(join(home, kind, '.index'), `${address} ${id} ${label} ? t se\n`);
      };
      add('keys', user, user.key);
      for (const each of [user, ...others]) add('certificates', each, each.cert);
      return [
        'unset crypt_use_gpgme',
        `set smime_ca_location="${ca}" smime_default_key=${user.id}`,
        `set smime_certificates="${home}/certificates" smime_keys="${home}/keys"`,
        '',
      ].join('\n');
    },

    /** Signs a MIME entity with OpenSSL. The answer starts with MIME headers: put `From:` and the rest before it. */
    sign(entity, user, { isOpaque } = {}) {
      const words = ['cms', '-sign', '-signer', user.cert, '-inkey', user.key, ...passIn(user)];
      return openssl(isOpaque ? [...words, '-nodetach'] : words, entity).toString();
    },

    /** Encrypts a MIME entity with OpenSSL; the answer is like that of `sign`. */
    encrypt(entity, users, cipher = 'aes256') {
      return openssl(['cms', '-encrypt', `-${cipher}`, ...users.map((user) => user.cert)], entity).toString();
    },

    /** The entity that OpenSSL finds signed in a message. It throws unless the signature and its chain are good. */
    verify: (message) => openssl(['cms', '-verify', '-CAfile', ca], message).toString(),

    /** The entity that OpenSSL decrypts from a message. */
    decrypt: (message, user) =>
      openssl(['cms', '-decrypt', '-recip', user.cert, '-inkey', user.key, ...passIn(user)], message).toString(),
  };
}
