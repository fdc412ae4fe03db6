// For programs whose errors are plain text.
import type { RequestHandler } from 'express';
import { Content } from './route.js';

/** The readers of bodies name the server's setting for a limit, and other programs have no such settings. */
const SETTING_HINT = /; see max-[a-z-]+ in \[(http|limits)\]$/;

export function plainError(message: string, status: number): Content {
  return new Content(`${status === 400 || status === 413 ? message.replace(SETTING_HINT, '') : message}\n`);
}

/** Text that repeats a request must not be taken for a page. */
export const forbidSniffing: RequestHandler = (_request, response, next) => {
  response.setHeader('X-Content-Type-Options', 'nosniff');
  next();
};
