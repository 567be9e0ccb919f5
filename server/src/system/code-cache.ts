// Runs the engine's scripts from the bytecode that V8 made of them in an earlier run. It holds none of the user's data.
// A file per script: a checksum, then the bytecode. V8 itself checks neither its bytes nor the text of its source.
import { isAscii } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { replaceFile, writeAt } from './file-io.ts';

const FORMAT = 2;
const CHECKSUM_BYTES = 4;
const MAX_INDEX_BYTES = 2 ** 16;
/** Only the part that gets used costs memory. */
const SCRATCH_BYTES = 2 ** 21;
/** V8 compiles a function at its first call, so a run that did more has more to keep. */
const WORTHWHILE_GROWTH = 1.05;
/** Each editor may bring its own Node and its own engine, and `print` has a folder too; the rest is from older versions. */
const KEPT_FOLDERS = 6;

type Extent = [offset: number, length: number, checksum: number];

interface Loaded {
  script: Script;
  file: string;
  sourceChecksum: number;
  savedBytes: number;
  exports?: unknown;
}

/** The file that `scripts/split.js` packs. It stays open, so that an upgrade takes nothing from a running engine. */
export class CachedBundle {
  readonly #path: string;
  readonly #url: string;
  readonly #descriptor: number;
  readonly #index: Record<string, Extent | undefined>;
  readonly #start: number;
  readonly #folder: string;
  readonly #loaded = new Map<string, Loaded>();
  readonly #requireOther: (name: string) => unknown;
  /** Every read goes here, as fresh memory costs more than the reading. */
  #scratch = Buffer.allocUnsafeSlow(SCRATCH_BYTES);

  /** Each `use` has its own bytecode, so that it unpacks only the functions that it calls. */
  constructor(path: string, folder: string, use: string) {
    this.#path = path;
    this.#url = pathToFileURL(path).href;
    this.#requireOther = createRequire(path);
    this.#descriptor = openSync(path, 'r');
    const head = this.#read(this.#descriptor, 0, MAX_INDEX_BYTES);
    this.#start = head.indexOf('\n') + 1;
    const index = head.subarray(0, this.#start);
    this.#index = JSON.parse(index.toString());
    this.#folder = join(
      folder,
      [FORMAT, process.versions.v8, process.platform, process.arch, crc32(index), use].join('-'),
    );
  }

  /** Whether every script so far came from bytecode. */
  get isCached(): boolean {
    return [...this.#loaded.values()].every(({ savedBytes }) => savedBytes > 0);
  }

  /** A script's exports. It runs once. */
  readonly require = (name: string): unknown => {
    const extent = this.#index[name];
    if (!extent) return this.#requireOther(name);
    const known = this.#loaded.get(name);
    if (known) return known.exports;
    const loaded = this.#compile(name, extent);
    loaded.script.runInThisContext()(this.require, this.#url, (exports: unknown) => (loaded.exports = exports));
    this.#loaded.set(name, loaded);
    return loaded.exports;
  };

  /** Never fails. */
  async save(): Promise<void> {
    try {
      for (const loaded of this.#loaded.values()) await saveBytecode(loaded);
      await removeOldest(dirname(this.#folder));
    } catch {
      // Without a cache the next start is slower, and nothing else.
    }
  }

  #compile(name: string, [offset, length, sourceChecksum]: Extent): Loaded {
    const bytes = this.#read(this.#descriptor, this.#start + offset, length);
    if (crc32(bytes) !== sourceChecksum) throw new Error(`${this.#path} is damaged, or has changed since the start`);
    const source = bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
    const file = `${this.#folder}/${name}.bytecode`;
    const cachedData = this.#readBytecode(file, sourceChecksum);
    const script = new Script(source, { filename: name, cachedData });
    return {
      script,
      file,
      sourceChecksum,
      savedBytes: cachedData && !script.cachedDataRejected ? cachedData.length : 0,
    };
  }

  #readBytecode(file: string, sourceChecksum: number): Buffer | undefined {
    let descriptor: number | undefined;
    try {
      descriptor = openSync(file, 'r');
      const bytes = this.#read(descriptor, 0, fstatSync(descriptor).size);
      const bytecode = bytes.subarray(CHECKSUM_BYTES);
      return bytes.readUInt32LE() === crc32(bytecode, sourceChecksum) ? bytecode : undefined;
    } catch {
      return undefined;
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  /** The bytes last until the next read. */
  #read(descriptor: number, position: number, length: number): Buffer {
    if (length > this.#scratch.length) this.#scratch = Buffer.allocUnsafeSlow(length);
    let done = 0;
    for (let count = -1; count !== 0 && done < length; done += count) {
      count = readSync(descriptor, this.#scratch, done, length - done, position + done);
    }
    return this.#scratch.subarray(0, done);
  }
}

async function saveBytecode(loaded: Loaded): Promise<void> {
  const bytecode = loaded.script.createCachedData();
  if (bytecode.length < loaded.savedBytes * WORTHWHILE_GROWTH) return;
  const bytes = Buffer.concat([Buffer.alloc(CHECKSUM_BYTES), bytecode]);
  bytes.writeUInt32LE(crc32(bytecode, loaded.sourceChecksum));
  await replaceFile(loaded.file, `${loaded.file}.${process.pid}.draft`, async (file) => {
    await writeAt(file, 0, bytes);
  });
  loaded.savedBytes = bytecode.length;
}

async function removeOldest(folder: string): Promise<void> {
  const paths = (await readdir(folder)).map((name) => join(folder, name));
  const entries = await Promise.all(paths.map(async (path) => ({ path, time: (await stat(path)).mtimeMs })));
  for (const { path } of entries.sort((a, b) => b.time - a.time).slice(KEPT_FOLDERS)) {
    await rm(path, { force: true, recursive: true });
  }
}
