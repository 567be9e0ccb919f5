// What the server asks of each kind of document.
import type * as lsp from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';

/** The parameters and result of each `textDocument/*` request that the server answers. */
interface Requests {
  completion: [lsp.CompletionParams, lsp.CompletionItem[] | lsp.CompletionList];
  hover: [lsp.HoverParams, lsp.Hover];
  signatureHelp: [lsp.SignatureHelpParams, lsp.SignatureHelp];
  codeAction: [lsp.CodeActionParams, lsp.CodeAction[]];
  definition: [lsp.DefinitionParams, lsp.Definition];
  references: [lsp.ReferenceParams, lsp.Location[]];
  prepareRename: [lsp.PrepareRenameParams, lsp.PrepareRenameResult];
  rename: [lsp.RenameParams, lsp.WorkspaceEdit];
  documentLink: [lsp.DocumentLinkParams, lsp.DocumentLink[]];
  documentSymbol: [lsp.DocumentSymbolParams, lsp.DocumentSymbol[]];
  foldingRange: [lsp.FoldingRangeParams, lsp.FoldingRange[]];
  documentColor: [lsp.DocumentColorParams, lsp.ColorInformation[]];
  colorPresentation: [lsp.ColorPresentationParams, lsp.ColorPresentation[]];
  'semanticTokens/full': [lsp.SemanticTokensParams, lsp.SemanticTokens];
  formatting: [lsp.DocumentFormattingParams, lsp.TextEdit[]];
}

export type Feature = keyof Requests;
export type ParamsOf<F extends Feature> = Requests[F][0];
export type ResultOf<F extends Feature> = Requests[F][1] | null | undefined;
export type Answer<F extends Feature> = ResultOf<F> | Promise<ResultOf<F>>;

/** A kind of document leaves out whatever it has no use for. */
export interface DocumentService {
  /** The editor opened or edited it. */
  changed?(document: TextDocument): void;
  closed?(uri: string): void;
  saved?(uri: string): void;
  answer<F extends Feature>(feature: F, params: ParamsOf<F>): Answer<F>;
}

export interface DocumentKind {
  /** `languageId` is undefined for a document whose text the editor does not send. */
  accepts(uri: string, languageId: string | undefined): boolean;
  service(): Promise<DocumentService>;
}
