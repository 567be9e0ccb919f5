// Apart from the tokens themselves, so that answering `initialize` loads no parser.
import type { SemanticTokensLegend } from 'vscode-languageserver-types';

export const tokenTypes = [
  'comment',
  'keyword',
  'property',
  'variable',
  'string',
  'number',
  'regexp',
  'operator',
  'function',
  'enumMember',
  'type',
  'macro',
  'parameter',
] as const;
export type TokenType = (typeof tokenTypes)[number];

export const tokenLegend: SemanticTokensLegend = { tokenTypes: [...tokenTypes], tokenModifiers: ['declaration'] };
