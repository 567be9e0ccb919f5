import { muttOnly, notMuttng, notNeomutt } from '../spellings.ts';
import { boolean, count, path, quadoption, string } from '../variable-spec.ts';

export const sslVariables = {
  ssl_ca_certificates_file: path('', 'Ssl ca certificates file'),
  ssl_ciphers: string('', 'Ssl ciphers', notMuttng),
  ssl_client_cert: path('', 'Ssl client cert'),
  ssl_force_tls: boolean(true, 'Ssl force tls', { defaults: { muttng: false } }),
  ssl_min_dh_prime_bits: count(0, 'Ssl min dh prime bits'),
  ssl_starttls: quadoption('yes', 'Ssl starttls'),
  ssl_use_sslv2: boolean(false, 'Ssl use sslv2', notNeomutt),
  ssl_use_sslv3: boolean(false, 'Ssl use sslv3', { defaults: { muttng: true } }),
  ssl_use_tlsv1: boolean(false, 'Ssl use tlsv1', { defaults: { muttng: true } }),
  ssl_use_tlsv1_1: boolean(false, 'Ssl use tlsv1 1', notMuttng),
  ssl_use_tlsv1_2: boolean(true, 'Ssl use tlsv1 2', notMuttng),
  ssl_use_tlsv1_3: boolean(true, 'Ssl use tlsv1 3', notMuttng),
  ssl_usesystemcerts: boolean(true, 'Ssl usesystemcerts', {
    names: { neomutt: ['ssl_use_system_certs', 'ssl_usesystemcerts'] },
  }),
  ssl_verify_dates: boolean(true, 'Ssl verify dates', notMuttng),
  ssl_verify_host: boolean(true, 'Ssl verify host', notMuttng),
  ssl_verify_host_override: string('', 'Ssl verify host override', muttOnly),
  ssl_verify_partial_chains: boolean(false, 'Ssl verify partial chains', notMuttng),
};
