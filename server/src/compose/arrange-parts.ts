// The order and grouping of a draft's parts. The text is always the first, and its path is ''. Places count from 0.
import { randomUUID } from 'node:crypto';
import { UserError } from '../system/user-error.ts';
import type { DraftContent, PartOptions } from './draft.ts';
import { type Attachment, attachmentsOf, withAttachments } from './draft-text.ts';

export interface ArrangedPart extends Attachment {
  options: PartOptions;
}

type Group = NonNullable<PartOptions['groups']>[number];

export function arrangementOf({ text, parts }: DraftContent): ArrangedPart[] {
  return [{ path: '' }, ...attachmentsOf(text)].map((part) => ({
    ...part,
    options: (Object.hasOwn(parts, part.path) && parts[part.path]) || {},
  }));
}

/** The draft's text and options with just these parts. */
export function withParts(text: string, parts: ArrangedPart[]): DraftContent {
  const attachments = parts.filter(({ path }) => path !== '');
  return {
    text: withAttachments(text, attachments),
    parts: Object.fromEntries(parts.map(({ path, options }) => [path, options])),
  };
}

const groupsOf = (part: ArrangedPart | undefined): Group[] => part?.options.groups ?? [];

function regrouped(part: ArrangedPart, groups: Group[]): ArrangedPart {
  return { ...part, options: { ...part.options, groups: groups.length > 0 ? groups : undefined } };
}

/** The parts in runs: at that depth of nesting, each run is a single part or a whole group. */
function runsAt(parts: ArrangedPart[], depth: number): ArrangedPart[][] {
  const runs: ArrangedPart[][] = [];
  for (const part of parts) {
    const id = groupsOf(part)[depth]?.id;
    const last = runs.at(-1);
    if (last && id !== undefined && groupsOf(last[0])[depth]?.id === id) last.push(part);
    else runs.push([part]);
  }
  return runs;
}

/** A part changes places with its neighbour, which may be a group. From the edge of a group, it takes the group along. */
export function moved(parts: ArrangedPart[], place: number, direction: 1 | -1): ArrangedPart[] {
  const groups = groupsOf(parts[place]);
  for (let depth = groups.length; depth >= 0; depth--) {
    const runs = runsAt(parts, depth);
    const from = runs.findIndex((run) => run.some((part) => part === parts[place]));
    const [own, other] = [runs[from], runs[from + direction]];
    if (!own || !other || (depth > 0 && groupsOf(other[0])[depth - 1]?.id !== groups[depth - 1]?.id)) continue;
    const result = runs
      .with(from, other)
      .with(from + direction, own)
      .flat();
    if (result[0]?.path !== '') throw new UserError('The text of the message stays first.');
    return result;
  }
  throw new UserError(`This part is already the ${direction > 0 ? 'last' : 'first'}.`);
}

/** Gathers the parts where the first of them is. One that is in a group brings that group with it. */
export function grouped(parts: ArrangedPart[], places: number[], subtype: Group['subtype']): ArrangedPart[] {
  const runs = runsAt(parts, 0);
  const chosen = runs.filter((run) => run.some((part) => places.includes(parts.indexOf(part))));
  if (chosen.length < 2) throw new UserError('Tag two or more parts that are not in one group already.');
  const group = { id: randomUUID(), subtype };
  const members = chosen.flat().map((part) => regrouped(part, [group, ...groupsOf(part)]));
  return runs.flatMap((run) => (run === chosen[0] ? members : chosen.includes(run) ? [] : run));
}

function withoutGroups(parts: ArrangedPart[], goes: (group: Group) => boolean): ArrangedPart[] {
  return parts.map((part) =>
    regrouped(
      part,
      groupsOf(part).filter((group) => !goes(group)),
    ),
  );
}

/** Undoes the outermost group that holds the part. */
export function ungrouped(parts: ArrangedPart[], place: number): ArrangedPart[] {
  const [outermost] = groupsOf(parts[place]);
  if (!outermost) throw new UserError('This part is in no group.');
  return withoutGroups(parts, ({ id }) => id === outermost.id);
}

/** A group that is left with one part goes too. */
export function detached(parts: ArrangedPart[], places: number[]): ArrangedPart[] {
  const left = parts.filter((_, place) => place === 0 || !places.includes(place));
  const ids = left.flatMap((part) => groupsOf(part).map(({ id }) => id));
  return withoutGroups(left, ({ id }) => ids.indexOf(id) === ids.lastIndexOf(id));
}
