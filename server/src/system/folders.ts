// Where our own files live, by the XDG base directory specification.
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';

function baseFolder(variable: string, fallback: string): string {
  const value = process.env[variable];
  return value && isAbsolute(value) ? value : join(homedir(), fallback);
}

export const configHome = (): string => baseFolder('XDG_CONFIG_HOME', '.config');
export const cacheFolder = (): string => join(baseFolder('XDG_CACHE_HOME', '.cache'), 'lurcher');
export const stateFolder = (): string => join(baseFolder('XDG_STATE_HOME', '.local/state'), 'lurcher');
