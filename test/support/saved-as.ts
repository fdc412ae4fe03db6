const utf16 = (text: string) => Buffer.from(text, 'utf16le');

/** The ways in which editors save a text. It may have é and € beyond ASCII. */
export const SAVED_AS: [name: string, save: (text: string) => Buffer][] = [
  ['a byte-order mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['UTF-16 as Notepad writes it', (text) => utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
  ['big-endian UTF-16', (text) => utf16(`\uFEFF${text}`).swap16()],
  ['UTF-16 without a mark', utf16],
  ['Windows-1252', (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1')],
  ['trailing blanks and empty lines', (text) => Buffer.from(text.replaceAll('\n', ' \t\n\n'))],
];
