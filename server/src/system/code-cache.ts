// Runs the engine's scripts from the bytecode that V8 made of them in an earlier run. It holds none of the user's data.
// V8 checks neither those bytes nor the text of their source, and a checksum would cost a tenth of the start. So the
// file is named after its source, flushed before it gets that name, and trusted only while its time shows no later write.
import { isAscii } from 'node:buffer';
import { fstatSync, openSync, readSync } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { replaceFile, writeAt } from './file-io.ts';
import { forEachPaced } from './pace.ts';

const FORMAT = 5;
const MAX_INDEX_BYTES = 2 ** 14;
/** V8 compiles a function at its first call, so a run that did more has more to keep. */
const WORTHWHILE_GROWTH = 1.05;
/** A first run reads mail and a later one its cache, so the first few each add what they compiled. */
const FIRST_SAVES = 3;
/** Each editor may bring its own Node and its own engine, and `print` has a file too; the rest is from older versions. */
const KEPT_FILES = 6;

interface Head {
  /** For scripts, a checksum of them all. For bytecode, the time that its file was given, in seconds. */
  mark: number;
  /** For bytecode, how often it has been saved. */
  saves?: number;
  extents: Record<string, [offset: number, length: number] | undefined>;
}

type Module = (
  require: (name: string) => unknown,
  bundle: { url: string },
  exported: (exports: unknown) => void,
) => void;

/** Every read goes here, as fresh memory costs more than the reading. Only the part that gets used costs any. */
let scratch = Buffer.allocUnsafeSlow(2 ** 21);

/** A `Head` as a line of JSON, and then the pieces. It stays open, so replacing it takes nothing away. */
class Pack {
  readonly head: Head;
  /** As it was when the file was opened. */
  readonly milliseconds: number;
  readonly #descriptor: number;
  readonly #start: number;

  constructor(path: string) {
    this.#descriptor = openSync(path, 'r');
    this.milliseconds = fstatSync(this.#descriptor).mtimeMs;
    const start = this.#read(0, MAX_INDEX_BYTES).toString('latin1');
    this.#start = start.indexOf('\n') + 1;
    this.head = JSON.parse(start.slice(0, this.#start));
  }

  /** Undefined if it is absent or cut short, or the file has been written to. The bytes last until the next read. */
  piece(name: string): Buffer | undefined {
    const [offset = 0, length] = this.head.extents[name] ?? [];
    const bytes = length ? this.#read(this.#start + offset, length) : undefined;
    return bytes?.length === length && fstatSync(this.#descriptor).mtimeMs === this.milliseconds ? bytes : undefined;
  }

  #read(position: number, length: number): Buffer {
    if (length > scratch.length) scratch = Buffer.allocUnsafeSlow(length);
    let done = 0;
    for (let count = -1; count !== 0 && done < length; done += count) {
      count = readSync(this.#descriptor, scratch, done, length - done, position + done);
    }
    return scratch.subarray(0, done);
  }
}

/** Whatever is wrong with the cache, the start is slower and nothing else. */
function unlessFaulty<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The file that `scripts/split.js` packs. */
export class CachedBundle {
  readonly #path: string;
  readonly #sources: Pack;
  readonly #cacheFile: string;
  readonly #cache: Pack | undefined;
  readonly #loaded = new Map<string, { script: Script; savedBytes: number; modules: Module[] }>();
  readonly #exports = new Map<string, unknown>();
  readonly #requireOther: (name: string) => unknown;

  /** Each `use` has its own bytecode, so that it unpacks only the functions that it calls. `requireOther` finds the rest. */
  constructor(path: string, folder: string, use: string, requireOther: (name: string) => unknown) {
    this.#path = path;
    this.#requireOther = requireOther;
    this.#sources = new Pack(path);
    const { versions, platform, arch } = process;
    this.#cacheFile = join(folder, [FORMAT, versions.v8, platform, arch, this.#sources.head.mark, use].join('-'));
    const cache = unlessFaulty(() => new Pack(this.#cacheFile));
    this.#cache = cache && cache.milliseconds === cache.head?.mark * 1000 ? cache : undefined;
  }

  /** What the scripts have for `import.meta.url`. */
  get url(): string {
    return pathToFileURL(this.#path).href;
  }

  /** Whether every script so far came from bytecode. */
  get isCached(): boolean {
    return [...this.#loaded.values()].every(({ savedBytes }) => savedBytes > 0);
  }

  get isYoung(): boolean {
    return (this.#cache?.head.saves ?? 0) < FIRST_SAVES;
  }

  /** A module's exports. It runs once. */
  readonly require = (id: string): unknown => this.#exports.get(id) ?? this.#run(id);

  #run(id: string): unknown {
    const [name = '', place] = id.split(':');
    const exported = (exports: unknown) => void this.#exports.set(id, exports);
    if (this.#sources.head.extents[name]) this.#modulesOf(name)[Number(place)]?.(this.require, this, exported);
    else exported(this.#requireOther(id));
    return this.#exports.get(id);
  }

  #modulesOf(name: string): Module[] {
    const known = this.#loaded.get(name);
    if (known) return known.modules;
    const bytes = this.#sources.piece(name);
    if (!bytes) throw new Error(`${this.#path} is damaged, or has changed since the start`);
    const source = bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
    const cachedData = this.#bytecode(name);
    const script = new Script(source, { filename: `script-${name}`, cachedData });
    const savedBytes = cachedData && !script.cachedDataRejected ? cachedData.length : 0;
    const modules = script.runInThisContext() as Module[];
    this.#loaded.set(name, { script, savedBytes, modules });
    return modules;
  }

  /** Never fails. */
  async save(): Promise<void> {
    try {
      const pieces = new Map<string, Buffer>();
      await forEachPaced([...this.#loaded], ([name, { script, savedBytes }]) => {
        const bytecode = script.createCachedData();
        if (this.isYoung || bytecode.length >= savedBytes * WORTHWHILE_GROWTH) pieces.set(name, bytecode);
      });
      if (pieces.size === 0) return;
      for (const name of Object.keys(this.#cache?.head.extents ?? {}).filter((each) => !pieces.has(each))) {
        const kept = this.#bytecode(name);
        if (kept) pieces.set(name, Buffer.from(kept));
      }
      await this.#write(pieces);
    } catch {
      // The next start is slower, and nothing else.
    }
  }

  #bytecode(name: string): Buffer | undefined {
    return unlessFaulty(() => this.#cache?.piece(name));
  }

  async #write(pieces: Map<string, Buffer>): Promise<void> {
    // In the past, so that no write can give the same, and even, as some file systems need.
    const mark = 2 * Math.floor(Date.now() / 2000) - 2;
    const head: Head = { mark, saves: (this.#cache?.head.saves ?? 0) + 1, extents: {} };
    let offset = 0;
    for (const [name, { length }] of pieces) head.extents[name] = [(offset += length) - length, length];
    const bytes = Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), ...pieces.values()]);
    await replaceFile(this.#cacheFile, `${this.#cacheFile}.${process.pid}.draft`, async (file) => {
      await writeAt(file, 0, bytes);
      await file.utimes(mark, mark);
      await file.sync();
    });
    await removeOldest(dirname(this.#cacheFile));
  }
}

async function removeOldest(folder: string): Promise<void> {
  const paths = (await readdir(folder)).map((name) => join(folder, name));
  const entries = await Promise.all(paths.map(async (path) => ({ path, time: (await stat(path)).ctimeMs })));
  for (const { path } of entries.sort((a, b) => b.time - a.time).slice(KEPT_FILES)) {
    await rm(path, { force: true, recursive: true });
  }
}
