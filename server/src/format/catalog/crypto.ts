// The expandos of the key menu and of the PGP and S/MIME commands.
import { type Family, everyDialect, mutt, neomutt, notMuttng } from './entry.ts';

export const cryptoFamilies = {
  pgp_entry_format: {
    dialects: everyDialect,
    entries: [
      ['a', 'The algorithm'],
      ['A', "The primary key's algorithm", neomutt],
      ['c', 'What the key can be used for'],
      ['C', 'What the primary key can be used for', neomutt],
      ['f', 'Whether the key is revoked, expired or disabled'],
      ['F', 'Whether the primary key is revoked, expired or disabled', neomutt],
      ['i', "The key's fingerprint", neomutt],
      ['I', "The primary key's fingerprint", neomutt],
      ['k', "The key's id"],
      ['K', "The primary key's id", neomutt],
      ['l', "The key's length"],
      ['L', "The primary key's length", neomutt],
      ['n', "The row's number"],
      ['p', 'PGP or S/MIME', neomutt],
      ['t', 'How far the user id is trusted'],
      ['u', 'The user id'],
      ['[', "The key's date, laid out by strftime"],
      ['(', "The key's date, laid out by strftime", mutt],
    ],
  },
  pgp_decode_command: {
    dialects: everyDialect,
    entries: [
      ['a', 'The key to sign with'],
      ['f', 'The file that holds the message'],
      ['p', 'PGPPASSFD=0 if a passphrase is needed'],
      ['r', 'The ids of the keys'],
      ['s', 'The file that holds the signature'],
    ],
  },
  smime_decrypt_command: {
    dialects: everyDialect,
    entries: [
      ['a', 'The cipher'],
      ['c', 'The ids of the certificates'],
      ['C', 'The option that names $smime_ca_location'],
      ['d', 'The digest algorithm', notMuttng],
      ['f', 'The file that holds the message'],
      ['i', 'The intermediate certificates'],
      ['k', 'The key pair to use'],
      ['s', 'The file that holds the signature'],
    ],
  },
} satisfies Record<string, Family>;
