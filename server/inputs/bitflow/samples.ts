import type { Socket } from 'node:net';
import { DetectingDecoder } from '../../../pipeline/bitflow/formats/detect.js';
import { lineMaker } from '../../../pipeline/bitflow/formats/line-protocol.js';
import type { Sample } from '../../../pipeline/bitflow/sample.js';
import { messageOf } from '../../../pipeline/errors.js';
import type { Feed } from '../feed.js';
import { joinAddress } from '../sockets.js';

export function connectionReader(feed: Feed, measurement: string): (socket: Socket) => void {
  const lineOf = lineMaker(measurement);
  const add = (sample: Sample): void => {
    try {
      const line = lineOf(sample);
      if (line) feed.add(Buffer.from(line));
      else feed.badInput('a sample has no finite value');
    } catch (error) {
      feed.badInput(messageOf(error));
    }
  };
  return (socket) => readSamples(socket, feed, add);
}

/** Reads no faster than the feed empties. Bad data closes the connection, as what follows has no meaning. */
function readSamples(socket: Socket, feed: Feed, add: (sample: Sample) => void): void {
  const peer = joinAddress(socket.remoteAddress ?? '', socket.remotePort ?? 0);
  const decoder = new DetectingDecoder();
  const decode = (supply: () => void): void => {
    try {
      supply();
      for (let sample = decoder.next(); sample; sample = decoder.next()) add(sample);
    } catch (error) {
      feed.badInput(`${peer}: ${messageOf(error)}`);
      socket.destroy();
    }
  };
  socket.on('error', (error) => feed.readFailed(error));
  socket.on('end', () => decode(() => decoder.end()));
  socket.on('data', (chunk: Buffer) => {
    feed.received(chunk.length);
    decode(() => decoder.push(chunk));
    socket.pause();
    void feed.room().then(() => socket.resume());
  });
}
