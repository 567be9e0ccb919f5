import type { Config } from '../muttrc/config.ts';
import { isMultipart, type Part } from './mime.ts';

function qualifies(part: Part, isFirst: boolean, config: Config) {
  const [major, minor = ''] = part.type.split('/');
  const disposition = part.disposition === 'inline' && isFirst ? 'root' : part.disposition;
  const rules = config.attachmentRules.filter(
    (rule) =>
      rule.disposition === disposition && (rule.major === '*' || rule.major === major) && rule.minor.test(minor),
  );
  return rules.length > 0 && rules.every((rule) => rule.count);
}

/** The number that %X shows and ~X matches: the parts that the `attachments` commands qualify. */
export function countAttachments(root: Part, config: Config): number {
  const count = (part: Part, isFirst: boolean, isTop: boolean): number => {
    const isAlternative = part.type === 'multipart/alternative';
    const own = !(isTop && isMultipart(part)) && qualifies(part, isFirst, config) ? 1 : 0;
    if (isAlternative && !config.get('count_alternatives')) return own;
    // Every form of a leading multipart/alternative is the message's own text.
    return part.children.reduce((sum, child, n) => sum + count(child, isAlternative ? isFirst : n === 0, false), own);
  };
  return count(root, true, true);
}
