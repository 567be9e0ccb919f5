// `npm start`: install, build, and open the demo.
import { installAndBuild, run } from './prepare.js';

installAndBuild();
process.exitCode = run(process.execPath, ['server/dist/lurcher.js', 'demo', ...process.argv.slice(2)]) ? 0 : 1;
