// Runs a CommonJS bundle from the bytecode that V8 made of it in an earlier run. The bytecode holds none of the user's data.
// Layout: a checksum, then the bytecode. V8 itself checks neither its bytes nor the text of its source.
import { isAscii } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { replaceFile, writeAt } from './file-io.ts';

const FORMAT = 1;
const CHECKSUM_BYTES = 4;
/** V8 compiles a function at its first call, so a run that did more has more to keep. */
const WORTHWHILE_GROWTH = 1.05;
/** Each editor may bring its own Node and its own engine; the rest is from older versions. */
const KEPT_FILES = 4;

export class CachedBundle {
  readonly #path: string;
  readonly #file: string;
  readonly #script: Script;
  #savedBytes: number;

  /** The bundle is one function of `require` and its own URL. */
  constructor(path: string, folder: string) {
    const source = readFileSync(path);
    const name = [FORMAT, process.versions.v8, process.platform, process.arch, source.length, crc32(source)].join('-');
    this.#path = path;
    this.#file = join(folder, name);
    const cachedData = readBytecode(this.#file);
    this.#script = new Script(source.toString(isAscii(source) ? 'latin1' : 'utf8'), { filename: path, cachedData });
    this.#savedBytes = cachedData && !this.#script.cachedDataRejected ? cachedData.length : 0;
  }

  get isCached(): boolean {
    return this.#savedBytes > 0;
  }

  run(): unknown {
    return this.#script.runInThisContext()(createRequire(this.#path), pathToFileURL(this.#path).href);
  }

  /** Never fails. */
  async save(): Promise<void> {
    try {
      const bytecode = this.#script.createCachedData();
      if (bytecode.length < this.#savedBytes * WORTHWHILE_GROWTH) return;
      const bytes = Buffer.concat([Buffer.alloc(CHECKSUM_BYTES), bytecode]);
      bytes.writeUInt32LE(crc32(bytecode));
      await replaceFile(this.#file, `${this.#file}.${process.pid}.draft`, async (file) => {
        await writeAt(file, 0, bytes);
      });
      this.#savedBytes = bytecode.length;
      await removeOldest(dirname(this.#file));
    } catch {
      // Without a cache the next start is slower, and nothing else.
    }
  }
}

function readBytecode(file: string): Buffer | undefined {
  try {
    const bytes = readFileSync(file);
    const bytecode = bytes.subarray(CHECKSUM_BYTES);
    return bytes.readUInt32LE() === crc32(bytecode) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

async function removeOldest(folder: string): Promise<void> {
  const paths = (await readdir(folder)).map((name) => join(folder, name));
  const files = await Promise.all(paths.map(async (path) => ({ path, time: (await stat(path)).mtimeMs })));
  for (const { path } of files.sort((a, b) => b.time - a.time).slice(KEPT_FILES)) await rm(path, { force: true });
}
