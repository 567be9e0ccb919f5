// Outside single quotes, a `$variable` in a hook or macro is expanded when the line is read, not when it runs.
import { findVariable } from '../../muttrc/catalog/variables.ts';
import type { Argument } from '../../muttrc/command.ts';
import type { Expansion } from '../../muttrc/syntax/tokenizer.ts';
import type { Located } from '../analysis.ts';
import { argumentOf, isUserVariable, type Setting, type Subject } from './subject.ts';
import { lineOf, replacing, type Warning, warning } from './warning.ts';

interface Capture {
  statement: Located;
  body: Argument;
  expansion: Expansion;
  name: string;
  /** The setting that gave the variable the value that was captured. */
  current: Setting | undefined;
}

interface History {
  captures: Capture[];
  /** By variable: the last setting made while loading. */
  loaded: Map<string, Setting>;
  /** By variable: a setting that a hook or macro makes. */
  running: Map<string, Setting>;
  /** The settings whose value some hook or macro captured. */
  captured: Set<Setting | undefined>;
}

function bodyOf(statement: Located): Argument | undefined {
  if (statement.name === 'macro') return argumentOf(statement, 'sequence');
  return statement.name?.endsWith('-hook') ? argumentOf(statement, 'command') : undefined;
}

function historyOf({ statements, settingsOf, canonical }: Subject): History {
  const history: History = { captures: [], loaded: new Map(), running: new Map(), captured: new Set() };
  for (const statement of statements) {
    for (const setting of settingsOf(statement)) {
      if (setting.verb === 'query') continue;
      if (!statement.deferred) history.loaded.set(setting.name, setting);
      // A file that a hook sources is an account's, and sets what the line above it has usually just set.
      else if (statement.parent?.file === statement.file) history.running.set(setting.name, setting);
    }
    const body = statement.deferred ? undefined : bodyOf(statement);
    for (const expansion of body?.expansions ?? []) {
      if (!body || expansion.kind !== 'variable') continue;
      const name = canonical(expansion.text);
      const current = history.loaded.get(name);
      history.captures.push({ statement, body, expansion, name, current });
      history.captured.add(current);
    }
  }
  return history;
}

/** `set record=$record` in a hook is the usual way to bring back the value that was loaded. */
function restores({ statement, expansion }: Capture): boolean {
  const { start, text } = expansion;
  const before = statement.file.text.slice(Math.max(0, start - text.length - 12), start);
  return /(\w+)\s*=[\s\\"']*$/.exec(before)?.[1] === text;
}

/** Why the value will be another by the time the hook or macro runs. */
function staleness(capture: Capture, { loaded, running, captured }: History): string | undefined {
  const { statement, name, current } = capture;
  if (/^muttng_(?:folder_|pwd)/.test(name) && findVariable(name)) return 'it changes as you read mail';
  const [last, change] = [loaded.get(name), running.get(name)];
  const isUndefined = !current && isUserVariable(name);
  const later = isUndefined ? (last ?? change) : undefined;
  if (later) return `it has no value until ${lineOf(later.statement, statement.file)}`;
  if (statement.name === 'macro' || restores(capture)) return undefined;
  // Accounts that each set a variable and then name it in a hook mean to capture it.
  const cause = change ?? (last === current || captured.has(last) ? undefined : last);
  return cause && `${lineOf(cause.statement, statement.file)} changes it`;
}

export function* earlyExpansions(subject: Subject): Iterable<Warning> {
  const history = historyOf(subject);
  for (const capture of history.captures) {
    const reason = staleness(capture, history);
    if (!reason) continue;
    const { statement, body, expansion } = capture;
    const [holder, written] = [statement.name === 'macro' ? 'macro' : 'hook', `$${expansion.text}`];
    const message = `${written} is expanded as this line is read, but ${reason}; write \\${written} to expand it when the ${holder} runs`;
    // Single quotes inside would keep it from ever expanding, and so would a macro's prompt for anything but a command.
    const isSafe = holder === 'hook' && !statement.parent && !body.value.text.includes("'");
    const fix = replacing(
      `Expand ${written} when the hook runs`,
      { start: expansion.start, end: expansion.start },
      '\\',
    );
    yield warning(statement.file, expansion, message, ...(isSafe ? [fix] : []));
  }
}
