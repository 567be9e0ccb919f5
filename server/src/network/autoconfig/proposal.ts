/** The servers of a mail account, as URLs with the user name. */
export interface Proposal {
  /** How they were found, in words that fit after "from". */
  source: string;
  incoming: string;
  outgoing: string;
  oauth?: 'gmail' | 'microsoft';
}

const usualPorts: Record<string, number> = { imap: 143, imaps: 993, pop: 110, pops: 995, smtp: 25, smtps: 465 };

/** Undefined unless the host and port are well formed: they may come from a stranger. */
export function serverUrl(
  scheme: string,
  user: string,
  host: string,
  port = usualPorts[scheme] ?? 0,
): string | undefined {
  if (!/^[a-z\d]([a-z\d.-]*[a-z\d])?$/i.test(host) || !Number.isInteger(port) || port < 1 || port > 65_535)
    return undefined;
  const name = encodeURIComponent(user).replaceAll('%40', '@');
  return `${scheme}://${name}@${host.toLowerCase()}${port === usualPorts[scheme] ? '' : `:${port}`}`;
}
