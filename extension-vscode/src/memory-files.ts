// Files that exist only in memory, and that only the extension creates and removes.
import {
  Disposable,
  EventEmitter,
  type FileChangeEvent,
  type FileStat,
  FileSystemError,
  type FileSystemProvider,
  FileType,
  type Uri,
} from 'vscode';

function refuse(uri: Uri): never {
  throw FileSystemError.NoPermissions(uri);
}

export class MemoryFiles implements FileSystemProvider {
  readonly onDidChangeFile = new EventEmitter<FileChangeEvent[]>().event;
  readonly createDirectory = refuse;
  readonly delete = refuse;
  readonly rename = refuse;
  private readonly files = new Map<string, { bytes: Uint8Array; mtime: number }>();
  private writes = 0;

  add(uri: Uri, bytes: Uint8Array): void {
    this.files.set(uri.path, { bytes, mtime: ++this.writes });
  }

  has(uri: Uri): boolean {
    return this.files.has(uri.path);
  }

  forget(uri: Uri): void {
    this.files.delete(uri.path);
  }

  readFile(uri: Uri): Uint8Array {
    return this.find(uri).bytes;
  }

  writeFile(uri: Uri, bytes: Uint8Array): void {
    if (!this.has(uri)) refuse(uri);
    this.add(uri, bytes);
  }

  stat(uri: Uri): FileStat {
    const file = this.files.get(uri.path);
    if (file) return { type: FileType.File, ctime: 0, mtime: file.mtime, size: file.bytes.length };
    // VS Code looks at a file's folder before it saves.
    const folder = uri.path.replace(/\/?$/, '/');
    if (![...this.files.keys()].some((path) => path.startsWith(folder))) throw FileSystemError.FileNotFound(uri);
    return { type: FileType.Directory, ctime: 0, mtime: 0, size: 0 };
  }

  readDirectory(): [] {
    return [];
  }

  watch(): Disposable {
    return Disposable.from();
  }

  private find(uri: Uri) {
    const file = this.files.get(uri.path);
    if (!file) throw FileSystemError.FileNotFound(uri);
    return file;
  }
}
