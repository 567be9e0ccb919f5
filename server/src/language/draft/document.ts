import type { Position, Range as LspRange } from 'vscode-languageserver-types';
import type { Range } from '../../text/problem.ts';

/** A draft's text as the editor has it. */
export interface DraftDocument {
  getText(): string;
  offsetAt(position: Position): number;
  positionAt(offset: number): Position;
}

export const lspRange = (document: DraftDocument, { start, end }: Range): LspRange => ({
  start: document.positionAt(start),
  end: document.positionAt(end),
});
