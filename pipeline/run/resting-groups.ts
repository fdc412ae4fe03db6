const FEWEST_PLACES = 16;

/**
 * Groups whose operators are known to be in the state that they are nearly always in, so that a node can answer
 * without fetching them from memory. It is a cache by `Group.serial`, and may forget any group at any time.
 */
export class RestingGroups {
  private serials = new Float64Array(0);
  private bits = 0;
  private isEmpty = true;

  has(serial: number): boolean {
    return !this.isEmpty && this.serials[this.placeOf(serial)] === serial;
  }

  /** `among` is how many groups the node has. */
  add(serial: number, among: number): void {
    if (this.serials.length < 2 * among) {
      this.bits = Math.ceil(Math.log2(Math.max(FEWEST_PLACES, 2 * among)));
      this.serials = new Float64Array(2 ** this.bits);
    }
    this.serials[this.placeOf(serial)] = serial;
    this.isEmpty = false;
  }

  remove(serial: number): void {
    if (this.serials[this.placeOf(serial)] === serial) this.serials[this.placeOf(serial)] = 0;
  }

  clear(): void {
    if (!this.isEmpty) this.serials.fill(0);
    this.isEmpty = true;
  }

  /** Groups that were made one after the other mostly come so too, and then lie side by side. */
  private placeOf(serial: number): number {
    return (serial + (serial >>> this.bits)) & (this.serials.length - 1);
  }
}
