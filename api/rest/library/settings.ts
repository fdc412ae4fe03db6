interface Settings {
  /** One level of indentation in JSON answers. Empty for none. */
  indentJson: string;
  /** Is told of each start, stop, request and failed handler. */
  log: (message: string) => void;
  /** Serves a request with the wrong method, instead of answering 405. */
  dontCheckRequestMethod: boolean;
}

/** A change holds from the next request on. */
export const settings: Settings = Object.seal<Settings>({
  indentJson: '',
  log: (message) => console.error(message),
  dontCheckRequestMethod: false,
});
