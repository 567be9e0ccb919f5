import type { Config } from './config.ts';

/** Remembers what `derive` makes of a configuration until that configuration changes. */
export function perRevision<T>(derive: (config: Config) => T): (config: Config) => T {
  const known = new WeakMap<Config, { revision: number; value: T }>();
  return (config) => {
    let entry = known.get(config);
    if (entry?.revision !== config.revision) {
      entry = { revision: config.revision, value: derive(config) };
      known.set(config, entry);
    }
    return entry.value;
  };
}
