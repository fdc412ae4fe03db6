#!/usr/bin/env node
// The build makes this script of daemon/main.ts.
import { fileURLToPath } from 'node:url';
import { runScript } from './daemon/compiled-script.js';

runScript(fileURLToPath(new URL('kapacitord-main.cjs', import.meta.url)));
