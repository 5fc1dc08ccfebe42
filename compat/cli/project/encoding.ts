/** Text, and the way back to the very bytes that it came from. */
export interface Decoded {
  text: string;
  encode(text: string): Buffer;
}

interface Codec {
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

const UTF8: Codec = {
  decode: (bytes) => bytes.toString('utf8'),
  encode: (text) => Buffer.from(text, 'utf8'),
};

const UTF16LE: Codec = {
  decode: (bytes) => wholeUnits(bytes).toString('utf16le'),
  encode: (text) => Buffer.from(text, 'utf16le'),
};

const UTF16BE: Codec = {
  decode: (bytes) => UTF16LE.decode(Buffer.from(wholeUnits(bytes)).swap16()),
  encode: (text) => UTF16LE.encode(text).swap16(),
};

/**
 * A character a byte. There is no need to guess between Latin-1, GBK and other code pages: Node
 * too finds the syntax in the ASCII bytes alone, and the others come back as they were.
 */
const CODE_PAGE: Codec = {
  decode: (bytes) => bytes.toString('latin1'),
  encode(text) {
    const foreign = /[\u0100-\u{10ffff}]/u.exec(text);
    if (foreign) throw new RangeError(`"${foreign[0]}" can only be added to a Unicode file.`);
    return Buffer.from(text, 'latin1');
  },
};

/** How much of a file is looked at for the zero bytes of UTF-16. */
const SAMPLE_BYTES = 512;

/** Throws when the bytes are not text that could be written back unchanged. */
export function decode(bytes: Buffer): Decoded {
  const [bomLength, marked] = readBom(bytes);
  // A copy, so that the closure below does not keep the whole file alive.
  const bom = Uint8Array.from(bytes.subarray(0, bomLength));
  const body = bytes.subarray(bomLength);

  let codec = marked ?? unmarkedUtf16(body) ?? UTF8;
  let text = codec.decode(body);
  if (codec === UTF8 && text.includes('\ufffd') && !UTF8.encode(text).equals(body)) {
    codec = CODE_PAGE;
    text = codec.decode(body);
  }
  return { text, encode: (edited) => Buffer.concat([bom, codec.encode(edited)]) };
}

function readBom(bytes: Buffer): [length: number, codec?: Codec] {
  const head = bytes.toString('hex', 0, 4);
  if (head === 'fffe0000' || head === '0000feff') {
    throw new Error('It is saved as UTF-32. Save it as UTF-8.');
  }
  if (head.startsWith('efbbbf')) return [3, UTF8];
  if (head.startsWith('fffe')) return [2, UTF16LE];
  if (head.startsWith('feff')) return [2, UTF16BE];
  return [0];
}

/** Code is mostly ASCII, which in UTF-16 makes every second byte zero. */
function unmarkedUtf16(bytes: Buffer): Codec | undefined {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (!sample.includes(0)) return undefined;
  const zeroAt = (parity: number): boolean =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length > sample.length / 8;
  if (zeroAt(0) === zeroAt(1)) return undefined;
  return zeroAt(1) ? UTF16LE : UTF16BE;
}

function wholeUnits(bytes: Buffer): Buffer {
  if (bytes.length % 2 === 0) return bytes;
  throw new Error('It starts as UTF-16, but ends in half a character. Save it again as UTF-8.');
}
