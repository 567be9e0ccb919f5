import MarkdownIt from 'markdown-it';

/** Line breaks stay where the writer put them, HTML in the text is shown as text, and the signature is no Markdown. */
export function markdownToHtml(body: string): string {
  const markdown = new MarkdownIt({ breaks: true, linkify: true });
  // An image would make the recipient's program fetch from the web.
  markdown.disable('image');
  const dashes = body.search(/^-- $(?![^]*^-- $)/m);
  const [text, signature] = dashes < 0 ? [body, ''] : [body.slice(0, dashes), body.slice(dashes)];
  const closing = signature && `<pre>${markdown.utils.escapeHtml(signature)}</pre>\n`;
  return `<!doctype html>\n<html><body>\n${markdown.render(text)}${closing}</body></html>\n`;
}
