// The headers that make a draft an article.
import { UserError } from '../../system/user-error.ts';
import { headersNamed, type ParsedDraft } from '../draft-text.ts';

export const holdsGroups = (name: string): boolean => /^(?:newsgroups|followup-to)$/i.test(name);

/** People separate groups with spaces too. */
export const splitGroups = (list: string): string[] => [...new Set(list.split(/[\s,]+/).filter(Boolean))];

/** Repeated headers add up. */
export function groupsOf(draft: string | ParsedDraft, name = 'Newsgroups'): string[] {
  return headersNamed(draft, name)
    .flatMap(({ value }) => splitGroups(value))
    .filter((group, place, all) => all.indexOf(group) === place);
}

export const isArticle = (draft: string | ParsedDraft): boolean => groupsOf(draft).length > 0;

/** RFC 5536, 3.1.4, and the UTF-8 names of RFC 3977, 4.1. */
export const isGroupName = (name: string): boolean => /^[\p{L}\p{M}\p{N}+_-]+(?:\.[\p{L}\p{M}\p{N}+_-]+)*$/u.test(name);

/** Why `group` cannot stand among `all` in that header. */
export function groupFault(header: string, group: string, all: string[]): string | undefined {
  if (!isGroupName(group)) return `${group} is not the name of a newsgroup`;
  const isAlone = /^followup-to$/i.test(header) && all.length === 1;
  return group === 'poster' && !isAlone ? 'poster can only stand alone, in Followup-To' : undefined;
}

/** Never folded or spaced, which many servers refuse (RFC 5536, 3.1.4). */
export function groupFields(draft: ParsedDraft): string[] {
  return ['Newsgroups', 'Followup-To'].flatMap((name) => {
    const groups = groupsOf(draft, name);
    const fault = groups.map((group) => groupFault(name, group, groups)).find(Boolean);
    if (fault) throw new UserError(`In ${name}, ${fault}.`);
    const field = `${name}: ${groups.join(',')}\n`;
    if (Buffer.byteLength(field) > 998) throw new UserError(`${name} names too many newsgroups to fit on its line.`);
    return groups.length > 0 ? field : [];
  });
}
