import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MOST_OUTPUT_BYTES, OutputTail } from '../../../server/bitflow-agent/output-tail.js';
import { splitWords } from '../../../server/bitflow-agent/shell-words.js';

test.each([
  [' \t\n', []],
  [`a'b c'"d e"f  g`, ['ab cd ef', 'g']],
  [String.raw`'\' "\$\"\\\n" \' $'a'`, ['\\', '$"\\\\n', "'", '$a']],
  ['a\\\nb \\\n "c\\\nd"', ['ab', 'cd']],
  ['"" # ; |', ['', '#', ';', '|']],
])('%j is split as by a shell', (text, words) => {
  expect(splitWords(text)).toEqual(words);
});

test.each(["a 'b", '"a\\"', 'a\\', 'a\0'])('%j is refused', (text) => {
  expect(() => splitWords(text)).toThrow(/^params /);
});

test('the tail is the end of the output, however that is cut', () => {
  const whole = Buffer.from(Uint32Array.from({ length: MOST_OUTPUT_BYTES * 2 }, (_, index) => index).buffer);
  const sizes = fc.array(fc.integer({ min: 0, max: MOST_OUTPUT_BYTES * 1.5 }), { maxLength: 5 });
  fc.assert(
    fc.property(sizes, (chunks) => {
      const tail = new OutputTail();
      let end = 0;
      for (const size of chunks) {
        tail.add(whole.subarray(end, end + size));
        end += size;
      }
      const kept = whole.subarray(Math.max(0, end - MOST_OUTPUT_BYTES), end);
      return tail.bytes().subarray(-MOST_OUTPUT_BYTES).equals(kept);
    }),
  );
});
