// Hovers inside patterns, format strings and other values.
import { expandosOf, longNamesOf } from '../../format/expando-catalog.ts';
import { type FormatNode, parseFormat, referencesOf } from '../../format/parse.ts';
import { whyNoEffect } from '../../muttrc/catalog/effect.ts';
import { findModifier } from '../../pattern/catalog.ts';
import { parsePattern, termsOf } from '../../pattern/parse.ts';
import { expandSimple, isSimple } from '../../pattern/simple.ts';
import type { Range } from '../../text/problem.ts';
import { endsInDate } from '../completion/format.ts';
import { assignedVariable, type Spot } from '../completion/spot.ts';
import type { MuttrcDocument } from '../document.ts';
import { effectLine } from './availability.ts';
import { describeDateCode, describeExpando, fills, previewFormat, sampleDate } from './format.ts';
import { code, codeBlock, paragraphs, sentence } from './markdown.ts';
import { describeModifier, explainPattern } from './pattern.ts';
import { describeVariable } from './variables.ts';

export interface Answer {
  /** Markdown; undefined when there is nothing to say. */
  text: string | undefined;
  /** The part of the spot's value that it is about, if not all of it. */
  part?: Range;
}

export const holds = ({ start, end }: Range, index: number): boolean => start <= index && index < end;

export function matchAt({ value, index }: Spot, regex: RegExp): (Range & { match: RegExpExecArray }) | undefined {
  return [...value.text.matchAll(regex)]
    .map((match) => ({ match, start: match.index, end: match.index + match[0].length }))
    .find((range) => holds(range, index));
}

const sections = (...parts: (string | undefined)[]) => parts.filter(Boolean).join('\n\n---\n\n') || undefined;

export function patternAnswer(spot: Spot, { analysis: { config, dialect } }: MuttrcDocument): Answer {
  const written = spot.value.text;
  const { name } = spot.statement;
  const simple = name !== 'score' && isSimple(written);
  const template = name?.endsWith('-hook') ? config.get('default_hook') : config.get('simple_search');
  const text = simple ? expandSimple(written, template) : written;
  const pattern = spot.token.unknown ? undefined : parsePattern(text, { dialect }).value;
  const explanation = pattern && explainPattern(pattern, text);
  if (simple) return { text: explanation && paragraphs(`Short for ${code(text)}.`, explanation) };
  // A pattern that is not finished has no terms, but its modifiers can still be looked up.
  const term = pattern && termsOf(pattern).find(({ start }) => holds({ start, end: start + 2 }, spot.index));
  const start = pattern ? term?.start : matchAt(spot, /[~=%]\S/g)?.start;
  const modifier = start === undefined ? undefined : (term?.modifier ?? findModifier(text.charAt(start + 1), dialect));
  if (start === undefined || !modifier) return { text: explanation };
  return {
    text: sections(describeModifier(text.charAt(start), modifier, dialect), explanation),
    part: { start, end: start + 2 },
  };
}

function dateCodeAnswer(spot: Spot): Answer {
  const part = matchAt(spot, /%[-_0^]?(.)/g);
  return { text: part && describeDateCode(part.match[1] ?? ''), part };
}

const flattened = (nodes: FormatNode[]): FormatNode[] =>
  nodes.flatMap((node) => (node.kind === 'condition' ? flattened([...node.ifSet, ...node.ifUnset]) : node));

function expandoAnswer(spot: Spot, { analysis: { config, dialect } }: MuttrcDocument, family: string): Answer {
  const { value, index } = spot;
  const percent = matchAt(spot, /%./g);
  if (percent?.match[0] === '%%')
    return { text: paragraphs(`Expando ${code('%%')}`, 'A percent sign.'), part: percent };
  const dateCode = endsInDate(value.text.slice(0, index + 1)) ? dateCodeAnswer(spot) : undefined;
  if (dateCode?.text) return dateCode;
  const { nodes } = parseFormat(value.text, { longNames: longNamesOf(family, config.dialect), noFilter: true }).value;
  const fill = flattened(nodes).find((node) => holds(node, index));
  if (fill?.kind === 'fill') {
    const name = ({ right: '>', end: '|', soft: '*' } as const)[fill.mode];
    return { text: paragraphs(`Expando ${code(`%${name}X`)}`, sentence(fills[name])), part: fill };
  }
  const part = referencesOf(nodes).find((reference) => holds(reference, index));
  const spec = [...expandosOf(family, dialect), ...expandosOf(family)].find(({ name }) => name === part?.name);
  return { text: spec && describeExpando(spec, dialect), part: spec && part };
}

export function formatAnswer(spot: Spot, document: MuttrcDocument, family: string, whyNot?: string): Answer {
  const { text, part } = expandoAnswer(spot, document, family);
  const preview = spot.token.unknown ? undefined : previewFormat(spot.value.text, family, document.analysis.config);
  return { text: sections(text && paragraphs(text, effectLine(whyNot)), preview), part };
}

export function valueAnswer(spot: Spot, document: MuttrcDocument): Answer {
  const found = assignedVariable(document, spot);
  if (!found) return { text: undefined };
  const { name, spec } = found;
  if (spec.expandos) return formatAnswer(spot, document, spec.expandos, whyNoEffect('variable', name));
  if (name === 'date_format') {
    const preview = paragraphs('**On a sample date**', codeBlock(sampleDate(spot.value.text), 'text'));
    return { text: sections(dateCodeAnswer(spot).text, preview) };
  }
  return { text: describeVariable(name, document.analysis.dialect) };
}
