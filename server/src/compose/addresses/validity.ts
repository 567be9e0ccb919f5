// Whether text can be sent to. Reading mail is lenient; writing it is strict (RFC 5321, 4.1.2, and RFC 6531).
import { domainToASCII } from 'node:url';
import { parseAddresses } from '../../message/address.ts';
import { withoutComments } from '../../message/delimited.ts';
import { printable } from '../../text/printable.ts';

const atom = String.raw`[^\s\p{C}"(),.:;<>@[\\\]]+`;
const localPart = new RegExp(String.raw`^(?:${atom}(?:\.${atom})*|"(?:\\[ -~]|[^"\\\p{C}])+")$`, 'u');
const label = /^[a-z\d_](?:[\w-]{0,61}[a-z\d])?$/i;
const maxAddressLength = 254;

/** One line, without the control and direction characters by which a name could end a header or disguise itself. */
export const plainText = (text: string): string => printable(text).replaceAll(/\s+/g, ' ').trim();

function isDomain(domain: string): boolean {
  if (/^\[[\w:.]+\]$/.test(domain)) return true;
  if (/[\s/\\?#%:]/.test(domain)) return false;
  const ascii = /^[ -~]*$/.test(domain) ? domain : domainToASCII(domain);
  return ascii.split('.').every((each) => label.test(each));
}

/** What is wrong with a bare address. One with no domain passes, as a user of this machine. */
export function addressFault(address: string): string | undefined {
  const at = address.lastIndexOf('@');
  const [local, domain] = at < 0 ? [address] : [address.slice(0, at), address.slice(at + 1)];
  if (address.length > maxAddressLength) return `it is longer than ${maxAddressLength} characters`;
  if (!local) return 'nothing comes before the @';
  if (!localPart.test(local))
    return local.includes('@') ? 'it has more than one @' : `${local} cannot be a user's name`;
  if (domain === '') return 'nothing comes after the @';
  return domain === undefined || isDomain(domain) ? undefined : `${domain} cannot be a domain`;
}

/** What is wrong with one entry of an address header. */
export function entryFault(text: string): string | undefined {
  const unquoted = text.replaceAll(/"(?:\\.|[^"\\])*"/gs, 'q');
  if (withoutComments(unquoted).includes('"')) return 'a quotation mark has no partner';
  if (unquoted.split('(').length !== unquoted.split(')').length) return 'a bracket has no partner';
  const bare = withoutComments(unquoted).trim();
  if (bare.split('<').length !== bare.split('>').length) return 'an angle bracket has no partner';
  const [first, second] = parseAddresses(text);
  if (second) return 'a comma is missing between two addresses';
  if (!first?.address) return 'it has no address';
  if (/>./s.test(bare)) return 'text follows the address';
  if (!bare.includes('<') && /\s/.test(bare)) return 'it holds a space; write a name as Name <address>';
  return addressFault(first.address);
}
