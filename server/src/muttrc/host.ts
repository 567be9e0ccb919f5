import { spawn } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { type FileHandle, opendir } from 'node:fs/promises';
import { withFile } from '../system/file-io.ts';
import { UserError } from '../system/user-error.ts';

/** The most that one file, or one command's output, may hold. */
const maxInputBytes = 32 << 20;
/** Long enough to type a passphrase into a password manager's dialog. */
const maxShellSeconds = 120;
const maxErrorBytes = 4096;

export interface ShellResult {
  output: Uint8Array;
  /** Why the command failed, if it did. */
  failure?: string;
}

/** All that the interpreter can do to the world outside its Config. */
export interface Host {
  /** A string is text that is already decoded, such as an editor's unsaved buffer. */
  readFile(path: string): Promise<Uint8Array | string>;
  /** Rejects unless the path is a folder. */
  checkFolder(path: string): Promise<void>;
  environment(name: string): string | undefined;
  /** Without this nothing runs, and whatever depends on a command or on an undefined variable is unknown. */
  runShell?(command: string, options: { cwd: string | undefined; env: NodeJS.ProcessEnv }): Promise<ShellResult>;
}

async function readBounded(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > maxInputBytes) throw new UserError(`there is more than ${maxInputBytes >> 20} MB of it`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** As a stream would give them, at a fraction of its cost to set up. */
async function* chunksOf(file: FileHandle): AsyncGenerator<Buffer> {
  for (let read = await file.read(); read.bytesRead > 0; read = await file.read())
    yield read.buffer.subarray(0, read.bytesRead) as Buffer;
}

/** Reads files and the environment, and runs nothing. */
export const readingHost: Host = {
  async readFile(path) {
    const stats = statSync(path);
    // A pipe or a device may keep us waiting, and may have no end.
    const isPlain = stats.isFile() && stats.size <= maxInputBytes;
    return isPlain ? readFileSync(path) : withFile(path, 'r', (file) => readBounded(chunksOf(file)));
  },
  checkFolder: async (path) => (await opendir(path)).close(),
  environment: (name) => process.env[name],
};

export const systemHost: Host = {
  ...readingHost,
  async runShell(command, options) {
    // Our own standard input may be the editor's connection, so the command must not read it.
    const child = spawn(command, { ...options, shell: true, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
    let complaint = '';
    child.stderr.on('data', (chunk) => {
      complaint = `${complaint}${chunk}`.slice(-maxErrorBytes);
    });
    const timer = setTimeout(
      () => child.stdout.destroy(new UserError(`it did not finish in ${maxShellSeconds} seconds`)),
      maxShellSeconds * 1000,
    );
    try {
      const [output, status] = await Promise.all([
        readBounded(child.stdout),
        new Promise<number | string | null>((resolve, reject) => {
          child.on('error', reject).on('exit', (code, signal) => resolve(code ?? signal));
          child.stdout.on('error', reject);
        }),
      ]);
      if (status === 0) return { output };
      return { output, failure: complaint.trim().split('\n').at(-1) || `it ended with status ${status}` };
    } finally {
      clearTimeout(timer);
      child.stderr.destroy();
      child.kill();
    }
  },
};
