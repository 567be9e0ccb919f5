// Signature help: the usage of the innermost command at the cursor, with the argument being typed marked.
import type { Position, SignatureHelp } from 'vscode-languageserver-types';
import { commands } from '../muttrc/catalog/commands.ts';
import type { Argument } from '../muttrc/command.ts';
import type { Range } from '../text/problem.ts';
import { argumentsBefore, assignedVariable, type Spot, typingSpotAt } from './completion/spot.ts';
import { type MuttrcDocument, offsetAt } from './document.ts';
import { sentence } from './hover/markdown.ts';
import { usageAs } from './hover/names.ts';
import { describeVariable } from './hover/variables.ts';

interface Part extends Range {
  text: string;
}

/** The words of a usage after the command. What is in brackets or braces stays together. */
function partsOf(usage: string): Part[] {
  const parts: Part[] = [];
  let depth = 0;
  let start = 0;
  for (let end = 0; end <= usage.length; end++) {
    const character = usage[end] ?? ' ';
    depth += Number('[{'.includes(character)) - Number(']}'.includes(character));
    if (character !== ' ' || depth > 0) continue;
    parts.push({ start, end, text: usage.slice(start, end) });
    start = end + 1;
  }
  return parts.slice(1).filter(({ text }) => text !== '|' && text !== '?');
}

const isOptionPart = ({ text }: Part) => text.startsWith('[-');

/** The part that a word of `color` or `mono` fills, which its place alone does not tell. */
function colorPart({ role }: Spot, before: readonly Argument[]): string {
  if (role === 'color') return before.some((argument) => argument.role === 'color') ? 'BACKGROUND' : 'FOREGROUND';
  return role === 'color-object' ? 'OBJECT' : role === 'attribute' ? 'ATTRIBUTE' : 'PATTERN';
}

function activePart(spot: Spot, parts: Part[]): number {
  const { name } = spot.statement;
  const before = argumentsBefore(spot);
  const typed = spot.value.text.slice(0, spot.index);
  if (name === 'color' || name === 'mono') return parts.findIndex(({ text }) => text.includes(colorPart(spot, before)));
  if (name === 'my_hdr') return typed.includes(':') ? 1 : 0;
  const options = parts.filter(isOptionPart).length;
  const place = before.filter(({ role }) => role !== 'option' && role !== 'group').length;
  if (options > 0 && (spot.role === 'group' || (place === 0 && typed.startsWith('-')))) return 0;
  return Math.min(options + place, parts.length - 1);
}

export async function signatureHelp(document: MuttrcDocument, position: Position): Promise<SignatureHelp | undefined> {
  const inner = await typingSpotAt(document, offsetAt(document.file, position));
  const spot = inner?.statement.name ? inner : inner?.outer;
  if (!spot?.statement.name) return undefined;
  const { usage, summary } = commands[spot.statement.name];
  const label = usageAs(spot.statement.command.value.text, usage);
  const parts = partsOf(label);
  const variable = assignedVariable(document, spot);
  const value = (variable && describeVariable(variable.name, document.analysis.dialect)) ?? sentence(summary);
  return {
    signatures: [
      {
        label,
        documentation: { kind: 'markdown', value },
        parameters: parts.map(({ start, end }) => ({ label: [start, end] })),
      },
    ],
    activeSignature: 0,
    activeParameter: Math.max(0, activePart(spot, parts)),
  };
}
