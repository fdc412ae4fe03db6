// The ways in which a service says no. The API turns each into a status.

/** The request is wrong, and nothing has changed. */
export class Refused extends Error {}

export class NotFound extends Error {}

/** The same request may succeed later. */
export class Unavailable extends Error {}

export class Forbidden extends Error {}

export { CannotStore } from '../store/store.js';
