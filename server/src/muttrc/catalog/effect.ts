// Which variables and commands do nothing in Lurcher, and why.
import { actingVariables } from './acting-variables.ts';
import { findVariable } from './variables.ts';

const unbuilt = 'this version does not act on it';

/** These load into the configuration, and nothing reads them. */
const idleCommands = new Set(
  `account-hook append-hook auto_view charset-hook close-hook color crypt-hook fcc-hook fcc-save-hook folder-hook
  iconv-hook mailto_allow mbox-hook message-hook mime_lookup mono my_hdr open-hook reply-hook save-hook send-hook
  send2-hook shutdown-hook sidebar_whitelist startup-hook timeout-hook`.split(/\s+/),
);

/** Why a variable or command, by its canonical name, has no effect; undefined if it acts. */
export function whyNoEffect(kind: 'variable' | 'command', name: string): string | undefined {
  if (kind === 'command') return idleCommands.has(name) ? unbuilt : undefined;
  const spec = findVariable(name)?.spec;
  if (!spec || spec.readOnly || actingVariables.has(name)) return undefined;
  return spec.inert ?? unbuilt;
}
