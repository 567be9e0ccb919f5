// Links in mail. A `mailto:` link starts a draft, and no other link runs a command.
import { type DocumentLink, Uri } from 'vscode';

/** A `Uri` decodes its query, and then cannot tell `%26` from `&`. */
const spellings = new WeakMap<Uri, string>();

export function parseTarget(text: string): Uri {
  const uri = Uri.parse(text);
  if (uri.scheme.toLowerCase() === 'mailto') spellings.set(uri, text);
  return uri;
}

export function safeLink(link: DocumentLink): DocumentLink[] {
  if (link.target?.scheme.toLowerCase() === 'command') return [];
  const mailto = link.target && spellings.get(link.target);
  if (mailto === undefined) return [link];
  const query = encodeURIComponent(JSON.stringify([mailto]));
  const target = Uri.from({ scheme: 'command', path: 'lurcher.write', query });
  return [{ range: link.range, tooltip: 'Write a message', target }];
}
