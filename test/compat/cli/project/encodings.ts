const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const withComment = (text: string, bytes: number[]) =>
  Buffer.concat([Buffer.from(`${text}// `), Buffer.from(bytes), Buffer.from('\n')]);

/** Ways to save ASCII code. None moves a line. */
export const ENCODINGS: Record<string, (text: string) => Buffer> = {
  'UTF-8': (text) => Buffer.from(`${text}// é 中 😀 \ufffd\n`),
  'UTF-8 with a BOM': (text) => Buffer.from(`\ufeff${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'UTF-16LE': (text) => utf16(`\ufeff${text}// 中 😀\n`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}// 中 😀\n`).swap16(),
  'UTF-16LE without a BOM': utf16,
  'UTF-16BE without a BOM': (text) => utf16(text).swap16(),
  'Latin-1': (text) => withComment(text, [0x63, 0x61, 0x66, 0xe9, 0x85, 0xa0]),
  // The second bytes of the last two characters are those of a backslash and a backtick.
  GBK: (text) => withComment(text, [0xd6, 0xd0, 0xce, 0xc4, 0x81, 0x5c, 0x81, 0x60]),
};
