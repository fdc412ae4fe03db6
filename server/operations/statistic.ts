/** Some figures about one thing. Its name is a measurement of the `_kapacitor` stream. */
export interface Statistic {
  readonly name: string;
  readonly tags: Readonly<Record<string, string>>;
  readonly values: Readonly<Record<string, number>>;
}
