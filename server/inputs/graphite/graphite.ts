import { createServer } from 'node:net';
import type { Clock } from '../../../pipeline/clock.js';
import { Fields } from '../../../pipeline/model/fields.js';
import { Point } from '../../../pipeline/model/point.js';
import type { ValueOf } from '../../config/section.js';
import { Feed } from '../feed.js';
import type { Input, InputParts } from '../input.js';
import { badText, readDatagram, readLines, readNumber, timeOfSeconds } from '../lines.js';
import type { graphiteSection } from '../sections.js';
import { listenForConnections, listenForDatagrams } from '../sockets.js';
import { type Metric, pathMapping } from './templates.js';

/** Takes Graphite's plaintext protocol. */
export async function openGraphite(
  settings: ValueOf<typeof graphiteSection>[number],
  parts: InputParts,
): Promise<Input> {
  const feed = new Feed('graphite', settings, parts);
  const metricOf = pathMapping(settings);
  const handle = (words: string[]): void => feed.addPoint(() => readPoint(words, metricOf, parts.clock));
  const address = settings['bind-address'];
  if (settings.protocol === 'udp') {
    const receive = (datagram: Buffer): void => readDatagram(datagram, feed, handle);
    return feed.inputOn(
      await listenForDatagrams({ address, readBuffer: settings['udp-read-buffer'] }, feed, receive),
    );
  }
  const server = createServer((socket) => {
    socket.on('error', (error) => feed.readFailed(error));
    readLines(socket, feed, handle);
  });
  return feed.inputOn(await listenForConnections(address, feed, server));
}

/** Throws `PointError`. */
export function readPoint(
  words: readonly string[],
  metricOf: (path: string) => Metric,
  clock: Pick<Clock, 'now'>,
): Point {
  const [path = '', value, written = '-1'] = words;
  if (value === undefined || words.length > 3) throw badText('PATH VALUE SECONDS', words.join(' '));
  const { series, field } = metricOf(path);
  const seconds = readNumber(written);
  const time = seconds === -1 ? clock.now() : timeOfSeconds(seconds);
  return new Point(series, time, Fields.of([{ name: field, type: 'float', value: readNumber(value) }]));
}
