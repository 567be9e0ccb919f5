// The names behind a file's owner and group. An id that the local files do not list stays a number.
import { readFileSync } from 'node:fs';

function namesIn(file: string): (id: number) => string {
  let names: Map<number, string> | undefined;
  const read = () => {
    try {
      return readFileSync(file, 'utf8');
    } catch {
      return '';
    }
  };
  return (id) => {
    names ??= new Map(
      Array.from(read().matchAll(/^([^#:\n]+):[^:\n]*:(\d+):/gm), ([, name = '', number]) => [Number(number), name]),
    );
    return names.get(id) ?? String(id);
  };
}

export const userName = namesIn('/etc/passwd');
export const groupName = namesIn('/etc/group');
