// One run of gpg. Text and passphrases go through pipes, and the status lines through one that carries nothing else.
import { spawn } from 'node:child_process';
import { devNull } from 'node:os';
import type { Config } from '../../muttrc/config.ts';
import { causeOf, UserError } from '../../system/user-error.ts';
import { printable } from '../../text/printable.ts';
import type { Call } from '../backend.ts';
import { type Operation, programFor } from './program.ts';
import { parseStatus, type StatusLine } from './status.ts';

const maxOutputBytes = 256 << 20;
const isWindows = process.platform === 'win32';

const always = ['--batch', '--no-tty', '--no-verbose', '--no-use-embedded-filename', '--exit-on-status-write-error'];
/** Windows hands a child three streams only. There the log is dropped, since a message can put lines into it. */
const statusOptions = isWindows ? ['--status-fd', '2', '--log-file', 'NUL'] : ['--status-fd', '3'];

export interface Job extends Call {
  operation: Operation;
  words: string[];
  input?: Buffer;
}

export interface Outcome {
  exitCode: number | null;
  output: Buffer;
  status: StatusLine[];
  /** The end of gpg's log, for explaining a failure and nothing more. */
  complaint: string;
}

/** A pinentry that draws on the terminal would fight the editor for it. Given none, it fails and we ask instead. */
function environmentOf(config: Config): NodeJS.ProcessEnv {
  const ownsTerminal = process.stderr.isTTY || isWindows;
  return ownsTerminal ? config.environment() : { ...config.environment(), GPG_TTY: devNull };
}

function complaintIn(log: string): string {
  const lines = new Set(log.split(/\r?\n/).filter((line) => line.trim() && !/^(?:\s|\[GNUPG:\])/.test(line)));
  const last = [...lines].slice(-2).map((line) => line.replace(/^gpg: /, ''));
  return printable(last.join('; ')).slice(-300).replace(/\.$/, '');
}

export function runGpg(config: Config, { operation, words, input, signal, isQuiet }: Job): Promise<Outcome> {
  const { launcher, path, options } = programFor(config, operation);
  const offline = isQuiet ? ['--no-auto-key-retrieve'] : [];
  const [program = path, ...rest] = [...launcher, path, ...options, ...always, ...statusOptions, ...offline, ...words];
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const child = spawn(program, rest, {
      env: environmentOf(config),
      stdio: isWindows ? 'pipe' : ['pipe', 'pipe', 'pipe', 'pipe'],
      windowsHide: true,
    });
    const stop = (reason: unknown) => {
      signal?.removeEventListener('abort', cancel);
      child.kill();
      for (const stream of child.stdio) stream?.destroy();
      reject(reason);
    };
    const cancel = () => stop(signal?.reason);
    signal?.addEventListener('abort', cancel);
    let size = 0;
    const collect = (descriptor: number) => {
      const chunks: Buffer[] = [];
      child.stdio[descriptor]?.on('error', stop).on('data', (chunk: Buffer) => {
        size += chunk.length;
        if (size > maxOutputBytes) stop(new UserError(`${path} gave more than ${maxOutputBytes >> 20} MB.`));
        else chunks.push(chunk);
      });
      return chunks;
    };
    const [output, log] = [collect(1), collect(2)];
    const status = isWindows ? log : collect(3);
    // gpg stops reading at the first fault.
    child.stdin?.on('error', () => {}).end(input);
    child.on('error', (error) => {
      const advice = 'Install GnuPG, or set lurcher_pgp_backend=builtin.';
      stop(new UserError(`${program} cannot be run: ${causeOf(error)}. ${advice}`));
    });
    child.on('close', (exitCode, killedBy) => {
      signal?.removeEventListener('abort', cancel);
      if (killedBy) return reject(new UserError(`${path} was ended by ${killedBy}.`));
      resolve({
        exitCode,
        output: Buffer.concat(output),
        status: parseStatus(Buffer.concat(status).toString()),
        complaint: complaintIn(Buffer.concat(log).toString()) || `${path} ended with status ${exitCode}`,
      });
    });
  });
}
