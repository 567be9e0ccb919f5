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

/** The parts that the `attachments` commands qualify. */
export function countedParts(root: Part, config: Config): Part[] {
  const within = (part: Part, isFirst: boolean, isTop: boolean): Part[] => {
    const isAlternative = part.type === 'multipart/alternative';
    const own = !(isTop && isMultipart(part)) && qualifies(part, isFirst, config) ? [part] : [];
    if (isAlternative && !config.get('count_alternatives')) return own;
    // Every form of a leading multipart/alternative is the message's own text.
    return own.concat(part.children.flatMap((child, n) => within(child, isAlternative ? isFirst : n === 0, false)));
  };
  return config.get('count_attachments') ? within(root, true, true) : [];
}

/** The number that %X shows and ~X matches. */
export const countAttachments = (root: Part, config: Config): number => countedParts(root, config).length;
