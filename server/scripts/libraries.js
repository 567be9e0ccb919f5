// Keeps the large libraries out of the engine's script, which is read and unpacked at every start.
import { join } from 'node:path';

/** Each becomes a script of its own, with the exports that the engine and its other libraries use. */
export const deferred = {
  'html-to-text': ['convert'],
  'iconv-lite': ['default'],
  libmime: ['default'],
  'nodemailer/lib/smtp-connection': ['default'],
  re2js: ['RE2JS', 'RE2JSSyntaxException'],
};

/** imapflow needs these only for its logger, its proxies and `download`, none of which the engine uses. */
const unused = {
  '@zone-eu/mailsplit': ['Headers'],
  '@zone-eu/mailsplit/lib/flowed-decoder.js': ['default'],
  'encoding-japanese': ['default'],
  libbase64: ['default'],
  libqp: ['default'],
  pino: ['default'],
  socks: ['SocksClient'],
};

export const scriptOf = (library) => `${library.split('/')[0]}.library.js`;

/** A module whose exports run `load` at their first use. */
function standIn(names, load) {
  const lines = names.map((name, index) => `const e${index} = lazy('${name}'); export { e${index} as ${name} };`);
  return `function lazy(name) {
    let value;
    const real = () => (value ??= (() => { ${load} })()[name]);
    return new Proxy(function () {}, {
      get: (_, key) => real()[key],
      set: (_, key, given) => Reflect.set(real(), key, given),
      apply: (_, self, args) => Reflect.apply(real(), self, args),
      construct: (_, args) => Reflect.construct(real(), args),
    });
  }
  ${lines.join('\n')}`;
}

/** An esbuild plugin for the script of `own`, or for the engine's. */
export const standIns = (own) => ({
  name: 'stand-ins',
  setup(build) {
    build.onResolve({ filter: /\.library\.js$/ }, ({ path }) => ({ path, external: true }));
    build.onResolve({ filter: /^[^./]/ }, ({ path, importer }) => {
      const isUnused = Object.hasOwn(unused, path) && importer.includes(join('node_modules', 'imapflow'));
      const isDeferred = Object.hasOwn(deferred, path) && path !== own;
      return isUnused || isDeferred ? { path, namespace: 'stand-in' } : undefined;
    });
    build.onLoad({ filter: /./, namespace: 'stand-in' }, ({ path }) => ({
      contents: Object.hasOwn(deferred, path)
        ? standIn(deferred[path], `return require('./${scriptOf(path)}');`)
        : standIn(unused[path], `throw new Error('${path} is not part of this build');`),
    }));
  },
});
