/** A parser under test. */
export interface Target {
  readonly name: string;
  /** Good inputs, which the fuzzer changes. Text is taken as UTF-8. */
  seeds(): readonly (string | Buffer)[] | Promise<readonly Buffer[]>;
  /** Reads the input, and asserts whatever must hold of the result, such as a round trip. */
  run(input: Buffer): void | Promise<void>;
  /** Whether an error is the parser's way to say no. Any other is a finding. */
  isRefusal(error: unknown): boolean;
}

/** For parsers that refuse with a plain `Error`: a `TypeError`, a `RangeError` or a failed assertion is a fault. */
export function isPlainError(error: unknown): boolean {
  return error instanceof Error && error.constructor === Error;
}
