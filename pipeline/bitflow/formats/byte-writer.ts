import { Buffer } from 'node:buffer';

const FIRST_SIZE = 256;

/** Gathers output. */
export class ByteWriter {
  length = 0;
  private bytes = Buffer.allocUnsafeSlow(FIRST_SIZE);
  private view = new DataView(this.bytes.buffer);

  text(text: string): void {
    // No UTF-16 unit takes more than three bytes.
    this.reserve(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  /** Big-endian, and modulo 2^32. */
  word(value: number): void {
    this.reserve(4);
    this.view.setUint32(this.length, value);
    this.length += 4;
  }

  floats(values: readonly number[]): void {
    this.reserve(8 * values.length);
    for (const value of values) {
      this.view.setFloat64(this.length, value);
      this.length += 8;
    }
  }

  /** Empties it. The bytes are valid until the next write. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(2 * this.bytes.length, this.length + count));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}
