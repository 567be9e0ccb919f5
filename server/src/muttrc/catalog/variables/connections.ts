import { inert } from '../inert-reasons.ts';
import { muttOnly, neomuttOnly, notMuttng, notNeomutt } from '../spellings.ts';
import { boolean, count, number, path, quadoption, string } from '../variable-spec.ts';

export const connectionsVariables = {
  account_command: string('', 'A shell command that prints the user name and password for a server', neomuttOnly),
  certificate_file: path('~/.mutt_certificates', 'The file of server certificates that you have accepted'),
  connect_timeout: number(30, 'Seconds to wait for a server to accept a connection', {
    names: { neomutt: ['socket_timeout', 'connect_timeout'] },
  }),
  entropy_file: path('', 'A source of random bytes for TLS', { inert: inert.rand }),
  preconnect: string('', 'A shell command to run before connecting to a server'),
  socket_receive_timeout: number(0, 'Seconds to wait for data from a server; 0 waits for ever', muttOnly),
  socket_send_timeout: number(0, 'Seconds to wait for a server to take data; 0 waits for ever', muttOnly),
  ssl_ca_certificates_file: path('', 'A file of certificate authorities to trust'),
  ssl_ciphers: string('', 'The TLS ciphers to offer', notMuttng),
  ssl_client_cert: path('', 'The file with your TLS client certificate and its key'),
  ssl_force_tls: boolean(true, 'Refuse to talk to a server without TLS', { defaults: { muttng: false } }),
  ssl_min_dh_prime_bits: count(0, 'The smallest Diffie-Hellman prime to accept, in bits'),
  ssl_starttls: quadoption('yes', 'Whether to switch to TLS when a server offers it'),
  ssl_use_sslv2: boolean(false, 'Allow SSL 2', { ...notNeomutt, inert: inert.ssl }),
  ssl_use_sslv3: boolean(false, 'Allow SSL 3', { defaults: { muttng: true }, inert: inert.ssl }),
  ssl_use_tlsv1: boolean(false, 'Allow TLS 1.0', { defaults: { muttng: true } }),
  ssl_use_tlsv1_1: boolean(false, 'Allow TLS 1.1', notMuttng),
  ssl_use_tlsv1_2: boolean(true, 'Allow TLS 1.2', notMuttng),
  ssl_use_tlsv1_3: boolean(true, 'Allow TLS 1.3', notMuttng),
  ssl_usesystemcerts: boolean(true, "Trust the system's certificate authorities", {
    names: { neomutt: ['ssl_use_system_certs', 'ssl_usesystemcerts'] },
  }),
  ssl_verify_dates: boolean(true, 'Reject server certificates that are expired or not yet valid', notMuttng),
  ssl_verify_host: boolean(true, 'Reject server certificates that are for another host', notMuttng),
  ssl_verify_host_override: string(
    '',
    'The host name to expect in a certificate instead of the one in the URL',
    muttOnly,
  ),
  ssl_verify_partial_chains: boolean(
    false,
    'Accept a chain that ends at a trusted intermediate certificate',
    notMuttng,
  ),
  tunnel: string('', 'A shell command to talk to instead of opening a network connection'),
  tunnel_is_secure: boolean(true, 'Treat $tunnel as already encrypted', notMuttng),
  use_ipv6: boolean(true, "Try a server's IPv6 addresses too"),
};
