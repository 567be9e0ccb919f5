// Where sent mail, drafts and purged mail go: where the user says, or else where their IMAP server does (RFC 6154).
import type { Config } from '../muttrc/config.ts';
import { Unreachable } from '../network/errors.ts';
import type { FolderTree } from '../stores/imap/folder-names.ts';
import type { Task } from '../system/task.ts';
import { explained } from './explained.ts';
import { isImap } from './names.ts';
import { type ServerPlace, serverPlace } from './server-folders.ts';

function urlFor(use: string, place: ServerPlace, tree: FolderTree | undefined): string | undefined {
  const folder = tree?.folders.find((each) => each.use === use);
  return folder && place.urlOf(folder.name);
}

/** This never signs in for the sake of a default: the local one serves until the account has been seen. */
async function homeMailbox(config: Config, variable: 'record' | 'postponed', use: string): Promise<string> {
  const home = [config.path('folder'), config.path('spoolfile')].find(isImap);
  if (!home || config.assigned.has(variable)) return config.path(variable);
  const place = await serverPlace(home, config).catch(() => undefined);
  if (!place) return config.path(variable);
  const { folders } = place;
  const tree = await (folders.account.connected ? folders.knownOrListed() : folders.known()).catch(() => undefined);
  return urlFor(use, place, tree) ?? config.path(variable);
}

/** These are expanded paths, or '' for no mailbox. */
export const sentMailbox = (config: Config): Promise<string> => homeMailbox(config, 'record', '\\Sent');
export const postponedMailbox = (config: Config): Promise<string> => homeMailbox(config, 'postponed', '\\Drafts');

/** For mail that is purged from `source`. A failure to find out is not taken for "there is none". */
export async function trashMailbox(config: Config, source: string, task?: Task): Promise<string> {
  const place = config.assigned.has('trash') ? undefined : await serverPlace(source, config);
  if (!place) return config.path('trash');
  try {
    const { folders } = place;
    return urlFor('\\Trash', place, (await folders.known()) ?? (await folders.list({ signal: task?.signal }))) ?? '';
  } catch (error) {
    const advice = error instanceof Unreachable ? '. To purge offline, set or unset $trash.' : '';
    throw explained(error, "Nothing was purged, as the server's trash folder is not known yet", task, advice);
  }
}
