// Preloaded into the engine, this kills it at the change numbered $KILL_AT_STEP to the files under $KILL_UNDER.
// A write is cut off halfway.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');

let stepsLeft = Number(process.env.KILL_AT_STEP);
const isWatched = (path) => String(path).startsWith(process.env.KILL_UNDER);

function stepping(owner, name, counts, lastGasp) {
  const real = owner[name];
  owner[name] = function (...args) {
    if (counts(...args) && stepsLeft-- === 0) {
      lastGasp?.(...args);
      process.kill(process.pid, 'SIGKILL');
    }
    return real.apply(this, args);
  };
}

for (const name of ['rename', 'link', 'unlink']) {
  stepping(fs, `${name}Sync`, isWatched);
  stepping(fs.promises, name, isWatched);
}

const { open } = fs.promises;
fs.promises.open = async (path, ...rest) => {
  const file = await open(path, ...rest);
  const writeHalf = (bytes, offset, length, position) => fs.writeSync(file.fd, bytes, offset, length >> 1, position);
  for (const name of ['sync', 'truncate']) stepping(file, name, () => isWatched(path));
  stepping(file, 'write', () => isWatched(path), writeHalf);
  return file;
};
syncBuiltinESMExports();
