// Compiles `server/kernel`. The result is kept in the source, so that running and building need no compiler.
import { fileURLToPath } from 'node:url';

const server = fileURLToPath(new URL('..', import.meta.url));
/** The input comes first in memory: `MAX_INPUT_BYTES`, and the padding after it. */
const FIRST_FREE_ADDRESS = 2 ** 20 + 128;
const options = `-O3 --enable simd --runtime stub --noAssert --use abort= --memoryBase ${FIRST_FREE_ADDRESS}`;

/** The text of `src/stores/kernel/code.ts`. The compiler also checks the kernel's types. */
export async function kernelModule() {
  const { main } = await import('assemblyscript/asc');
  let code;
  const { error, stderr } = await main(['kernel/index.ts', '--baseDir', server, '-o', 'code', ...options.split(' ')], {
    writeFile: (_, contents) => void (code = Buffer.from(contents)),
  });
  if (error) throw new Error(`server/kernel does not compile:\n${stderr}`);
  return `// Written by \`npm run format\`: \`server/kernel\` as WebAssembly.
export const kernelCode = \`
${code.toString('base64').replace(/.{1,120}/g, '$&\n')}\`;
`;
}
