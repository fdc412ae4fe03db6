import { readdirSync } from 'node:fs';
import { Daemon } from '../../tools/daemon.js';
import { CASES, playSuites } from './suites.js';

playSuites(readdirSync(CASES), { start: (options) => Daemon.start(options) });
