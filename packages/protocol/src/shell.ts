/** Quotes a word for any shell. A plain word is left unquoted, because people read some of these command lines. */
export function quote(word: string): string {
  return /^[\w/-][\w@:./-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
