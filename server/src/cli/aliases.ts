import { printable } from '../text/printable.ts';
import type { Options } from './arguments.ts';
import { configFrom } from './configuration.ts';

/** `-A`. As in mutt, an alias prints as it was defined, and any other word as itself, which scripts rely on. */
export async function printAliases(options: Options, names: string[]): Promise<number> {
  const { aliases } = await configFrom(options);
  let status = 0;
  for (const name of names) {
    const alias = aliases.get(name.toLowerCase());
    console.log(printable(alias?.addresses ?? name));
    if (alias) continue;
    console.error(`lurcher: there is no alias called ${printable(name)}`);
    status = 1;
  }
  return status;
}
