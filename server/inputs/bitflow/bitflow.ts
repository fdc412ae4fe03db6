import { createServer } from 'node:net';
import type { ValueOf } from '../../config/section.js';
import { topLevel } from '../../config/sections/top-level.js';
import { Feed } from '../feed.js';
import type { Input, InputParts } from '../input.js';
import type { bitflowSection } from '../sections.js';
import { listenForConnections } from '../sockets.js';

/** Takes Bitflow's CSV and binary streams. A server without this input does not load their formats. */
export async function openBitflow(
  settings: ValueOf<typeof bitflowSection>[number],
  parts: InputParts,
): Promise<Input> {
  const { connectionReader } = await import('./samples.js');
  const usualPolicy = parts.config.get(topLevel)['default-retention-policy'] || 'autogen';
  const policy = settings['retention-policy'] || usualPolicy;
  const feed = new Feed('bitflow', { ...settings, 'retention-policy': policy }, parts);
  const server = createServer(connectionReader(feed, settings.measurement));
  return feed.inputOn(await listenForConnections(settings['bind-address'], feed, server));
}
