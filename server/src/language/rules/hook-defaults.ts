// What a hook sets stays set, for every later mailbox or message, unless another hook sets it back.
import type { Range } from '../../text/problem.ts';
import type { Located } from '../analysis.ts';
import { addingAbove, movingAbove } from './line-edits.ts';
import { argumentOf, plainValue, type Setting, type Subject } from './subject.ts';
import { lineOf, type Warning, warning } from './warning.ts';

/** Hooks of one family run for the same mailbox or message, so one can undo another. */
const families = new Map<string | undefined, { noun: string; all: string }>([
  ['folder-hook', { noun: 'mailbox', all: 'folder-hook .' }],
  ['message-hook', { noun: 'message', all: 'message-hook ~A' }],
  ['reply-hook', { noun: 'draft', all: 'reply-hook ~A' }],
  ['send-hook', { noun: 'draft', all: 'send-hook ~A' }],
  ['send2-hook', { noun: 'draft', all: 'send2-hook ~A' }],
]);

/** A variable or a header that a statement changes. */
interface Change {
  statement: Located;
  /** The variable's canonical name, or the header's name in lower case with its colon. */
  key: string;
  written: string;
  range: Range;
  value: string | undefined;
  setting?: Setting;
}

function changesOf(statement: Located, { settingsOf }: Subject): Change[] {
  if (statement.name === 'my_hdr' || statement.name === 'unmy_hdr') {
    return statement.arguments.map(({ value }) => {
      const [written = ''] = value.text.split(':', 1);
      return {
        statement,
        key: `${written.toLowerCase()}:`,
        written,
        range: value.locate(0, written.length),
        value: value.text,
      };
    });
  }
  return settingsOf(statement)
    .filter(({ spec, verb }) => spec && verb !== 'query')
    .map((setting) => {
      const { name: key, variable, value } = setting;
      const text = plainValue(setting) ?? value?.value.written();
      return { statement, key, written: variable.value.text, range: variable, value: text, setting };
    });
}

function matchOf(hook: Located): { text: string; isAll: boolean } {
  const match = hook.arguments.find(({ role }) => role !== 'option');
  const isNegated = hook.arguments.some(({ role, value }) => role === 'option' && value.text === '!');
  const text = `${isNegated ? '!' : ''}${match?.value.text.trim()}`;
  return { text, isAll: !match || match.unknown || /^(?:\^?(?:\.[*+]?)?\$?|~A|all|~[Cft] ?\.\*?)$/.test(text) };
}

function hookOf({ parent }: Located): Located | undefined {
  return parent && (parent.name === 'ifdef' || parent.name === 'ifndef' || parent.name === 'source')
    ? hookOf(parent)
    : parent;
}

/** The command that brings back what was loaded, if it can be written in single quotes and shown in a menu. */
function undoing({ setting, written }: Change, loaded: Change | undefined): string | undefined {
  if (!loaded) return setting ? `reset ${written}` : `unmy_hdr ${written}`;
  const { file, command, arguments: words } = loaded.statement;
  const text = file.text.slice(command.start, words.at(-1)?.end);
  const isSingle = words.filter(({ role }) => role === 'variable' || role === 'header').length === 1;
  const isRepeatable = loaded.setting?.verb !== 'adjust' && !loaded.statement.parent && !/['`$\r\n]/.test(text);
  const isSecret = setting?.spec?.secret || /:\/\/[^/]*:[^/]*@/.test(text);
  return isSingle && isRepeatable && !isSecret ? text : undefined;
}

export function* hooksWithoutDefault(subject: Subject): Iterable<Warning> {
  const loaded = new Map<string, Change>();
  const firsts = new Map<string, { change: Change; hook: Located; match: string }>();
  /** A family's noun and a change's key; `*` is any key, and `*:` any header. */
  const undone = new Set<string>();
  for (const statement of subject.statements) {
    const hook = hookOf(statement);
    const family = families.get(hook?.name);
    if (!statement.deferred) for (const change of changesOf(statement, subject)) loaded.set(change.key, change);
    if (!hook || !family) continue;
    const { text: match, isAll } = matchOf(hook);
    const isSweeping = statement.name === 'source' || argumentOf(statement, 'variable')?.value.text === 'all';
    if (isAll && isSweeping) undone.add(`${family.noun} *`);
    for (const change of changesOf(statement, subject)) {
      const id = `${family.noun} ${change.key}`;
      const first = firsts.get(id);
      // Two hooks that give different values switch between them, as for two accounts.
      if (isAll || (first && first.match !== match && first.change.value !== change.value)) undone.add(id);
      else if (!first && statement.file === hook.file && !hook.deferred) firsts.set(id, { change, hook, match });
    }
  }
  for (const [id, { change, hook }] of firsts) {
    const family = families.get(hook.name);
    if (!family || change.statement.name === 'unmy_hdr' || change.setting?.verb === 'reset') continue;
    const wildcards = [`${family.noun} *`, ...(change.setting ? [] : [`${family.noun} *:`])];
    if ([id, ...wildcards].some((each) => undone.has(each))) continue;
    const undo = undoing(change, loaded.get(change.key));
    const what = change.setting ? change.written : `the ${change.written} header`;
    const message = `${what} stays like this for every later ${family.noun}; set it back in a "${family.all}" above this hook`;
    yield warning(hook.file, change.range, message, ...(undo ? addingAbove(hook, `${family.all} '${undo}'`) : []));
  }
}

/** Hooks run in the order of the file, so a default that comes last always wins. */
export function* lateDefaults(subject: Subject): Iterable<Warning> {
  /** By a hook's name and a change's key: the first hook that makes the change for only some mail. */
  const special = new Map<string, { change: Change; hook: Located }>();
  for (const statement of subject.statements) {
    if (statement.name === 'unhook' && !statement.deferred) special.clear();
    const hook = statement.parent;
    const family = families.get(hook?.name);
    if (!hook || !family || hook.deferred || hook.arguments.some(({ unknown }) => unknown)) continue;
    const { isAll } = matchOf(hook);
    for (const change of changesOf(statement, subject)) {
      const id = `${hook.name} ${change.key}`;
      const earlier = special.get(id);
      if (!isAll && !earlier) special.set(id, { change, hook });
      if (!isAll || !earlier || earlier.change.value === change.value) continue;
      if (change.setting?.verb === 'adjust' || change.setting?.value?.expansions.length) continue;
      const message = `this hook runs for every ${family.noun}, so it undoes what ${lineOf(earlier.hook, hook.file)} does to ${change.written}; move it above that hook`;
      yield warning(hook.file, change.range, message, ...movingAbove('Move this hook up', hook, earlier.hook));
    }
  }
}
