// Attachments on show, as read-only files in memory. The engine may remove its copy at once, and tools that act on
// files on disk never see them.
import {
  Disposable,
  EventEmitter,
  type FileChangeEvent,
  type FileStat,
  FileSystemError,
  type FileSystemProvider,
  FileType,
  Uri,
} from 'vscode';
import { attachmentScheme } from './tabs.ts';

function refuse(uri: Uri): never {
  throw FileSystemError.NoPermissions(uri);
}

export class AttachmentFiles implements FileSystemProvider {
  readonly onDidChangeFile = new EventEmitter<FileChangeEvent[]>().event;
  readonly createDirectory = refuse;
  readonly writeFile = refuse;
  readonly delete = refuse;
  readonly rename = refuse;
  private readonly contents = new Map<string, Uint8Array>();
  private added = 0;

  add(name: string, bytes: Uint8Array): Uri {
    const uri = Uri.from({ scheme: attachmentScheme, path: `/${++this.added}/${name}` });
    this.contents.set(uri.path, bytes);
    return uri;
  }

  forget(uri: Uri): void {
    this.contents.delete(uri.path);
  }

  readFile(uri: Uri): Uint8Array {
    const bytes = this.contents.get(uri.path);
    if (!bytes) throw FileSystemError.FileNotFound(uri);
    return bytes;
  }

  stat(uri: Uri): FileStat {
    return { type: FileType.File, ctime: 0, mtime: 0, size: this.readFile(uri).length };
  }

  readDirectory(): [] {
    return [];
  }

  watch(): Disposable {
    return Disposable.from();
  }
}
