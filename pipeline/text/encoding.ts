import { Buffer, isUtf8 } from 'node:buffer';

/** The bytes 0x80 to 0x9F, where Windows-1252 differs from Latin-1. Node's decoder has not always known them. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';
const FIRST_NON_ASCII = 0x80;
/** A byte beyond ASCII, with those that would complete it in UTF-8. */
const CHARACTER = /[\xC2-\xDF][\x80-\xBF]|[\xE0-\xEF][\x80-\xBF]{2}|[\xF0-\xF4][\x80-\xBF]{3}|[\x80-\xFF]/g;
/** Decoding character by character is slow, and a longer text is not edited by hand. */
const LONGEST_MIXED_TEXT = 2 ** 18;

/** UTF-16 is known by its byte-order mark or its zeros. */
export function utf16Kind([first, second, third, fourth]: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && fourth === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && third === 0)) return 'utf-16be';
  return undefined;
}

/** Takes off a byte-order mark, and turns UTF-16 into UTF-8. */
export function toUtf8(bytes: Buffer): Buffer {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  const kind = utf16Kind(bytes);
  return kind ? Buffer.from(new TextDecoder(kind).decode(bytes)) : bytes;
}

/** Text as people save it: in UTF-8, UTF-16 or Windows-1252. */
export function decodeText(bytes: Buffer): string {
  const plain = toUtf8(bytes);
  // One stray byte must not spoil the characters of a text that is otherwise UTF-8.
  if (isUtf8(plain) || plain.length > LONGEST_MIXED_TEXT) return decodeBytes(plain);
  return plain.toString('latin1').replace(CHARACTER, (found) => decodeBytes(Buffer.from(found, 'latin1')));
}

/** What is not UTF-8 is read as Windows-1252, which loses nothing. */
export function decodeBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const units = Buffer.alloc(2 * bytes.length);
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] as number;
    const isSpecial = byte >= FIRST_NON_ASCII && byte < FIRST_NON_ASCII + WINDOWS_1252.length;
    units.writeUInt16LE(isSpecial ? WINDOWS_1252.charCodeAt(byte - FIRST_NON_ASCII) : byte, 2 * index);
  }
  return units.toString('utf16le');
}
