// Each request about a muttrc, and the language feature that answers it.
import { loadFunctions } from '../functions/load.ts';
import { complete } from '../language/completion.ts';
import { codeActions } from '../language/diagnostics.ts';
import type { MuttrcDocument } from '../language/document.ts';
import { folds } from '../language/folding.ts';
import { format } from '../language/formatter.ts';
import { hover } from '../language/hover.ts';
import { documentLinks } from '../language/links.ts';
import { outline } from '../language/outline.ts';
import { definition, prepareRename, references, rename } from '../language/references.ts';
import { signatureHelp } from '../language/signature.ts';
import { colorPresentations, swatches } from '../language/swatches.ts';
import { semanticTokens } from '../language/tokens.ts';
import type { Answer, Feature, ParamsOf } from './document-service.ts';

export const muttrcFeatures: { [F in Feature]: (document: MuttrcDocument, params: ParamsOf<F>) => Answer<F> } = {
  completion: (document, { position }) => complete(document, position),
  async hover(document, { position }) {
    const { isImplemented } = await loadFunctions();
    return hover(document, position, isImplemented);
  },
  signatureHelp: (document, { position }) => signatureHelp(document, position),
  codeAction: (document, { range }) => codeActions(document, range),
  definition: (document, { position }) => definition(document, position),
  references: (document, { position, context }) => references(document, position, context.includeDeclaration),
  prepareRename: (document, { position }) => prepareRename(document, position),
  rename: (document, { position, newName }) => rename(document, position, newName),
  documentLink: (document) => documentLinks(document),
  documentSymbol: (document) => outline(document),
  foldingRange: (document) => folds(document),
  documentColor: (document) => swatches(document),
  colorPresentation: (document, { color, range }) => colorPresentations(document, color, range),
  'semanticTokens/full': (document) => semanticTokens(document),
  formatting: (document, { options }) => format(document, options),
};
