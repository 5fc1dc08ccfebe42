// The index rests on what two functions of a router do, so it goes by their very text. Any other,
// from a later release, a fork or a minifier, is left to try every route.

/** `router.match`, by the first release that has it. */
const MATCHES = new Set([
  'nrcwc9', // 5.2.1
  'xhg83', // 5.2.2
  'dvzd4v', // 9
  'uuzvvl', // 11
  'fffgq8', // 13
  '13odgxx', // 15.0
  'phraie', // 15.1
  '1adaogi', // 15.7
]);

/** A route's `match`, which only tries its regular expression. */
const TESTS = new Set([
  'o49sbj', // 5
  '9i8v6', // 13
]);

const fingerprints = new WeakMap<object, string>();

export function isKnownMatch(fn: unknown): boolean {
  return MATCHES.has(fingerprintOf(fn));
}

export function isKnownTest(fn: unknown): boolean {
  return TESTS.has(fingerprintOf(fn));
}

/** The FNV-1a hash of a function's text, without spaces and comments. */
function fingerprintOf(fn: unknown): string {
  if (typeof fn !== 'function') return '';
  let fingerprint = fingerprints.get(fn);
  if (fingerprint === undefined) {
    let hash = 0x811c9dc5;
    for (const char of Function.prototype.toString.call(fn).replace(/\/\/.*|\s/g, '')) {
      hash = Math.imul(hash ^ char.charCodeAt(0), 0x01000193);
    }
    fingerprints.set(fn, (fingerprint = (hash >>> 0).toString(36)));
  }
  return fingerprint;
}
