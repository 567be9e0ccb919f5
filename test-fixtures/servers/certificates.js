// A throwaway certificate authority, and a certificate from it for this machine's loopback address.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const made = new Map();

/** The PEM texts `ca`, `cert` and `key`. */
export function certificatesFor(names = 'DNS:localhost,IP:127.0.0.1') {
  if (made.has(names)) return made.get(names);
  const cwd = mkdtempSync(join(tmpdir(), 'lurcher-certificates-'));
  const common = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2';
  const request = (words) => execFileSync('openssl', `${common} ${words}`.split(' '), { cwd, stdio: 'pipe' });
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  try {
    request('-subj /CN=Authority -keyout ca-key -out ca');
    const extensions = `-addext basicConstraints=CA:FALSE -addext subjectAltName=${names}`;
    request(`-subj /CN=Server -CA ca -CAkey ca-key -keyout key -out cert ${extensions}`);
    made.set(names, { ca: read('ca'), cert: read('cert'), key: read('key') });
    return made.get(names);
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
