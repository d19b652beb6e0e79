/**
 * Decodes UTF-8 or UTF-16. The encoding is detected from the byte-order mark, or else from a zero byte in the first
 * character.
 */
export function decodeText(bytes: Buffer): string {
  const [first, second] = bytes;
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || first === 0;
  if (isLittle) return new TextDecoder("utf-16le").decode(bytes);
  return new TextDecoder(isBig ? "utf-16be" : "utf-8").decode(bytes);
}

/** Matches `://user:password@` in a URL. The password may contain a slash, which people forget to escape. */
const LOGIN = /(:\/\/)([^\s/:@[]+:(?!\d*\/)\S{1,2000}|[^\s/]{1,2000})@/g;

/** Returns the `user:password` part of a URL, without decoding it. */
export function loginIn(address: string): string | undefined {
  return [...address.matchAll(LOGIN)][0]?.[2];
}

/** Removes the user and password from every URL in a text. */
export function withoutLogin(text: string): string {
  return text.replace(LOGIN, "$1");
}
