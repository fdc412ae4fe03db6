// Runs a script, and saves its bytecode as it ends. Usage: save-bytecode.js SCRIPT [ARGUMENT...]
import { runScript, saveBytecode } from '../cli/daemon/compiled-script.js';

const [file = ''] = process.argv.splice(2, 1);
const script = runScript(file);
process.on('exit', () => saveBytecode(file, script));
