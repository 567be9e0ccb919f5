// A real INN news server on loopback, in a folder of its own.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, realpathSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { userInfo } from 'node:os';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { certificatesFor } from './certificates.js';
import { freePort } from './free-port.js';

const usualGroups = { 'local.test': 'Test posts', 'local.misc': 'Everything else' };
const isRoot = process.getuid() === 0;
const idOf = (...words) => execFileSync('id', words, { encoding: 'utf8' }).trim();
// INN will not run as root.
const account = isRoot ? 'news' : userInfo().username;

async function untilListening(address, child) {
  for (;;) {
    const socket = connect(address);
    const isUp = await once(socket, 'connect').then(Boolean, () => false);
    socket.destroy();
    if (isUp) return;
    if (child.exitCode !== null) throw new Error(`${child.spawnfile} ended with status ${child.exitCode}`);
    await sleep(20);
  }
}

/** Copies the programs, because the news account cannot reach root's cache. */
function copyPrograms(folder) {
  const unpacked = join(userInfo().homedir, '.cache/lurcher-test/inn-sasl');
  execFileSync('bash', [fileURLToPath(new URL('install-inn.sh', import.meta.url)), unpacked]);
  for (const program of ['innd', 'nnrpd', 'ctlinnd', 'makedbz', 'auth/passwd/ckpasswd']) {
    cpSync(join(unpacked, 'usr/lib/news/bin', program), join(folder, 'bin', program));
  }
  cpSync(join(unpacked, 'usr/sbin/saslpasswd2'), join(folder, 'bin/saslpasswd2'));
  for (const library of execFileSync('find', [unpacked, '-name', 'lib*.so*'], { encoding: 'utf8' })
    .trim()
    .split('\n')) {
    cpSync(realpathSync(library), join(folder, library.includes('/sasl2/') ? 'lib/sasl2' : 'lib', basename(library)));
  }
}

function configuration(folder, { port, tls, auth, sasl, user, password, groups }) {
  const { ca, cert, key } = certificatesFor();
  const hash = auth ? execFileSync('openssl', ['passwd', '-5', password], { encoding: 'utf8' }).trim() : '';
  const paths = ['bin', 'etc', 'db', 'run', 'log', 'tmp', 'spool'].map((name) => `path${name}: ${folder}/${name}`);
  const certificate = tls === 'none' ? 'absent' : 'cert';
  const login = auth ? `auth: "${folder}/bin/auth/passwd/ckpasswd -f ${folder}/etc/users"` : 'default: reader';
  // A SASL login gets rights only if an auth block matched before it, so strangers get a name that has none.
  const [stranger, readers] = sasl ? ['default: stranger', `${user}*`] : ['', '*'];
  const all = [['control', '', 'n'], ['control.cancel', '', 'n'], ['junk', '', 'n'], ...Object.entries(groups)];
  return {
    'etc/inn.conf': `domain: example.test\npathhost: news.example.test\nfromhost: example.test\nmta: "true %s"
moderatormailer: %s@example.test\nhismethod: hisv6\novmethod: tradindexed\nbindaddress: 127.0.0.1\nport: ${port}
artcutoff: 0\nnnrpdloadlimit: 0\nicdsynccount: 1\nrunasuser: ${account}\nrunasgroup: ${idOf('-gn', account)}
tlscertfile: ${folder}/etc/${certificate}.pem\ntlskeyfile: ${folder}/etc/key.pem\ntlscapath: ${folder}/etc
pathnews: ${folder}\n${paths.join('\n')}\n`,
    'etc/newsfeeds': 'ME:!*::\n',
    'etc/incoming.conf': '',
    'etc/storage.conf': 'method tradspool {\n newsgroups: *\n class: 0\n}\n',
    'etc/readers.conf': `auth local {\n hosts: 127.0.0.1\n ${login}\n ${stranger}\n}
access local {\n users: ${readers}\n newsgroups: "*,!control*,!junk"\n access: RPA\n}\n`,
    'etc/users': `${user}:${hash}\n`,
    'etc/INN.conf': `sasldb_path: ${folder}/etc/sasldb\n`,
    'etc/ca.pem': ca,
    'etc/cert.pem': cert,
    'etc/key.pem': key,
    'db/active': all.map(([name, , status = 'y']) => `${name} 0000000000 0000000001 ${status}\n`).join(''),
    'db/newsgroups': all.map(([name, text]) => (text ? `${name}\t${text}\n` : '')).join(''),
    'db/history': '',
    'db/active.times': '',
  };
}

let articles = 0;

function articleText({
  id,
  groups = 'local.test',
  from,
  subject = 'Hello',
  references,
  headers = [],
  body = 'Text\n',
}) {
  const fields = [
    'Path: peer.example.test!not-for-mail',
    `From: ${from ?? 'Ada <ada@example.test>'}`,
    `Newsgroups: ${groups}`,
    `Subject: ${subject}`,
    `Date: ${new Date(Date.now() - 86_400_000 + articles * 1000).toUTCString().replace('GMT', '+0000')}`,
    `Message-ID: ${id}`,
    ...(references ? [`References: ${references}`] : []),
    ...headers,
  ];
  const text = `${fields.join('\n')}\n\n${body.replace(/\n?$/, '\n')}`;
  return `${text.replaceAll(/^\./gm, '..').replaceAll('\n', '\r\n')}.\r\n`;
}

/** Offers articles as a neighbouring server would, which needs no login. */
async function feed(path, list) {
  const socket = connect(path);
  const lines = createInterface({ input: socket })[Symbol.asyncIterator]();
  const expect = async (code) => {
    const { value } = await lines.next();
    if (!value?.startsWith(code)) throw new Error(`INN answered ${value}`);
  };
  try {
    await expect('200');
    const ids = [];
    for (const article of list) {
      articles++;
      const id = article.id ?? `<article-${articles}@example.test>`;
      socket.write(`IHAVE ${id}\r\n`);
      await expect('335');
      socket.write(articleText({ ...article, id }));
      await expect('235');
      ids.push(id);
    }
    return ids;
  } finally {
    socket.destroy();
  }
}

/**
 * Options: `tls`: 'none', 'starttls' or 'implicit'; `auth`: whether `user` and `password` are needed; `sasl`:
 * whether they work through SASL too; `groups`: a description for each name; `port`, to stand in for a server that was there before.
 *
 * The answer has `port`, `url`, `caFile` and `muttrc`, the lines that reach the server;
 * `post(...articles)`, each `{ id, groups, from, subject, references, headers, body }`, which returns their Message-IDs;
 * `cancel(id)`; `addGroup(name, status)`; `removeGroup(name)`; and `close()`.
 */
export async function startInn(options = {}) {
  const { tls = 'none', auth = false, user = 'robin', password = 'open-sesame', groups = usualGroups } = options;
  // Not under $TMPDIR: the news account must reach it, and a socket's path must be short.
  const folder = mkdtempSync('/tmp/lurcher-inn-');
  const feedPort = options.port ?? (await freePort());
  copyPrograms(folder);
  for (const name of ['etc', 'db', 'run', 'log', 'tmp', 'articles', 'overview', 'incoming', 'outgoing']) {
    mkdirSync(join(folder, name.length > 3 ? 'spool' : '', name), { recursive: true });
  }
  for (const [name, text] of Object.entries(
    configuration(folder, { port: feedPort, tls, auth, sasl: options.sasl, user, password, groups }),
  )) {
    writeFileSync(join(folder, name), text, { mode: 0o600 });
  }
  chmodSync(folder, 0o755);
  if (isRoot) execFileSync('chown', ['-R', `${account}:`, folder]);

  const how = {
    cwd: folder,
    env: {
      PATH: process.env.PATH,
      INNCONF: join(folder, 'etc/inn.conf'),
      LD_LIBRARY_PATH: join(folder, 'lib'),
      SASL_PATH: join(folder, 'lib/sasl2'),
      SASL_CONF_PATH: join(folder, 'etc'),
    },
    ...(isRoot ? { uid: Number(idOf('-u', account)), gid: Number(idOf('-g', account)) } : {}),
  };
  const run = (program, ...words) => void execFileSync(join(folder, 'bin', program), words, { ...how, stdio: 'pipe' });
  const children = [];
  const start = (address, program, ...words) => {
    const child = spawn(join(folder, 'bin', program), words, { ...how, stdio: 'ignore', detached: true });
    children.push(child);
    return untilListening(address, child);
  };
  /** Each program leads a process group, which holds the processes that serve its readers. */
  const kill = () => {
    for (const child of children.splice(0)) if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  process.once('exit', kill);

  run('makedbz', '-i', '-o', '-s', '10000');
  if (options.sasl) {
    const words = ['-p', '-c', '-f', join(folder, 'etc/sasldb'), user];
    execFileSync(join(folder, 'bin/saslpasswd2'), words, { ...how, input: password });
  }
  const feedSocket = join(folder, 'run/nntpin');
  await start({ path: feedSocket }, 'innd', '-f');
  const port = tls === 'implicit' ? await freePort() : feedPort;
  if (tls === 'implicit') {
    await start({ host: '127.0.0.1', port }, 'nnrpd', '-D', '-f', '-S', '-4', '127.0.0.1', '-p', String(port));
  }

  const url = `${tls === 'implicit' ? 'snews' : 'news'}://127.0.0.1:${port}`;
  const caFile = join(folder, 'etc/ca.pem');
  const security = tls === 'none' ? 'ssl_force_tls=no ssl_starttls=no' : `ssl_ca_certificates_file="${caFile}"`;
  const login = auth ? `set nntp_user="${user}" nntp_pass="${password}"\n` : '';
  const control = (...words) => run('ctlinnd', '-s', '-t', '20', ...words);
  return {
    port,
    url,
    user,
    password,
    caFile,
    muttrc: `set nntp_host="${url}"\nset ${security}\n${login}`,
    post: (...list) => feed(feedSocket, list),
    cancel: (id) => control('cancel', id),
    addGroup: (name, status = 'y') => control('newgroup', name, status, 'usenet'),
    removeGroup: (name) => control('rmgroup', name),
    async close() {
      process.off('exit', kill);
      kill();
    },
  };
}
