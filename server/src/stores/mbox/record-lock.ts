import { spawn } from 'node:child_process';
import type { FileHandle } from 'node:fs/promises';

type Release = () => Promise<unknown>;
export type Attempt = Release | 'busy' | 'unavailable';

// Node has no call for fcntl locks, so Perl holds one until its input ends, which it also does if the engine is killed.
// A `struct flock` of zeros covers the whole file; only the place of its type field differs between systems.
const holder = `
  use Fcntl; $| = 1;
  open(my $file, '+<&=3') or exit 1;
  my $lock = pack('x' . $ARGV[0] . ' s x64', F_WRLCK);
  fcntl($file, F_SETLK, $lock) or print($! == $ARGV[1] || $! == 13 ? 'busy' : 'unavailable'), exit;
  print 'held'; <STDIN>`;
const platformFacts = process.platform === 'linux' ? { typeOffset: 0, EAGAIN: 11 } : { typeOffset: 20, EAGAIN: 35 };

export function takeRecordLock(file: FileHandle): Promise<Attempt> {
  if (process.platform === 'win32') return Promise.resolve('unavailable');
  return new Promise((resolve) => {
    const facts = [platformFacts.typeOffset, platformFacts.EAGAIN].map(String);
    const perl = spawn('perl', ['-e', holder, ...facts], { stdio: ['pipe', 'pipe', 'ignore', file.fd] });
    const ended = new Promise((done) => perl.on('error', done).on('close', done));
    const release = () => {
      perl.stdin?.destroy();
      return ended;
    };
    void ended.then(() => resolve('unavailable'));
    perl.stdout?.once('data', (answer) => {
      const word = String(answer);
      resolve(word === 'held' ? release : word === 'busy' ? word : 'unavailable');
    });
  });
}
