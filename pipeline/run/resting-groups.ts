const FEWEST_PLACES = 16;
/** A group lies in one of so many places in a row. */
const CHOICES = 8;

/**
 * Groups whose operators are known to be in the state that they are nearly always in, so that a node can answer
 * without fetching them from memory. It is a cache by `Group.serial`, and may forget any group at any time.
 */
export class RestingGroups {
  /** One that holds only groups that rest here too. It loses all that are taken out of this one. */
  follower: RestingGroups | undefined = undefined;
  /** How many groups the node had when one was last added. */
  among = 0;
  private serials = new Array<number>(FEWEST_PLACES).fill(0);
  private bits = Math.log2(FEWEST_PLACES);
  private isEmpty = true;

  has(serial: number): boolean {
    return !this.isEmpty && this.find(serial, serial) >= 0;
  }

  /** For a group that is not in it. */
  add(serial: number, among: number): void {
    this.among = among;
    while (this.serials.length < 2 * among) this.grow();
    this.put(serial);
    this.isEmpty = false;
  }

  remove(serial: number): void {
    const place = this.find(serial, serial);
    if (place >= 0) this.serials[place] = 0;
    this.follower?.remove(serial);
  }

  clear(): void {
    if (!this.isEmpty) this.serials.fill(0);
    this.isEmpty = true;
    this.follower?.clear();
  }

  private put(serial: number): void {
    const free = this.find(serial, 0);
    if (free >= 0) this.serials[free] = serial;
  }

  private grow(): void {
    const old = this.serials;
    this.serials = new Array<number>(2 ** ++this.bits).fill(0);
    for (const serial of old) if (serial !== 0) this.put(serial);
  }

  /** The first of a group's places that has this content, or -1. */
  private find(serial: number, content: number): number {
    const { serials } = this;
    // Groups that were made one after the other mostly come so too, and then lie side by side.
    const first = serial + (serial >>> this.bits);
    for (let choice = 0; choice < CHOICES; choice++) {
      const place = (first + choice) & (serials.length - 1);
      if (serials[place] === content) return place;
    }
    return -1;
  }
}
