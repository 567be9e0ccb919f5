import { LSPErrorCodes, ResponseError } from 'vscode-languageserver/node';
import { causeOf } from '../system/user-error.ts';

/** The result of `work`, or its failure in words that the editor can show. */
export async function answering<T>(work: () => Promise<T>): Promise<NonNullable<T> | null | ResponseError<void>> {
  try {
    return (await work()) ?? null;
  } catch (error) {
    return new ResponseError<void>(LSPErrorCodes.RequestFailed, causeOf(error));
  }
}
