// Dropping files on a draft attaches them.
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rm, stat, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { draftScheme } from '@lurcher/protocol';
import {
  type DataTransfer,
  type DataTransferFile,
  type Disposable,
  DocumentDropEdit,
  languages,
  Uri,
  window,
} from 'vscode';
import { withoutLinks } from './literal.ts';

/** A copy must outlast its draft, which holds only the path until it is sent or postponed. */
const keptMs = 30 * 24 * 60 * 60 * 1000;

/** RFC 2483, section 5. */
async function listedPaths(transfer: DataTransfer): Promise<string[]> {
  const lines = (await transfer.get('text/uri-list')?.asString())?.split(/\r?\n/) ?? [];
  return lines
    .filter((line) => line.startsWith('file:'))
    .map((line) => Uri.parse(line).fsPath)
    .filter(existsSync);
}

async function removeOldCopies(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const path = join(folder, name);
    if (Date.now() - (await stat(path)).mtimeMs > keptMs) await rm(path, { recursive: true, force: true });
  }
}

/** In a remote window, a file from the desktop has bytes but no path that the engine can read. */
async function copyTo(folder: string, file: DataTransferFile): Promise<string> {
  const bytes = await file.data();
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await removeOldCopies(folder);
  const path = join(await mkdtemp(join(folder, 'drop-')), basename(file.name));
  await writeFile(path, bytes, { mode: 0o600 });
  return path;
}

async function pathsIn(transfer: DataTransfer, folder: string): Promise<string[]> {
  const listed = await listedPaths(transfer);
  if (listed.length > 0) return listed;
  const copies: string[] = [];
  for (const file of [...transfer].flatMap(([, item]) => item.asFile() ?? [])) copies.push(await copyTo(folder, file));
  return copies;
}

export function attachDroppedFiles(folder: string, attach: (draft: Uri, files: string[]) => Promise<void>): Disposable {
  const complain = (error: Error) => void window.showErrorMessage(withoutLinks(`Cannot attach: ${error.message}`));
  return languages.registerDocumentDropEditProvider(
    { scheme: draftScheme },
    {
      async provideDocumentDropEdits({ uri }, _position, transfer) {
        const files = await pathsIn(transfer, folder).catch(complain);
        if (files?.length === 0) return undefined;
        // The engine writes the header. An empty edit only stops VS Code from inserting the path.
        if (files) attach(uri, files).catch(complain);
        return new DocumentDropEdit('');
      },
    },
    { dropMimeTypes: ['text/uri-list', 'files'] },
  );
}
