/** Adds the quoted message to a reply, which means little without it. A command is left unchanged. */
export function withQuote(text: string, quoted: string | undefined): string {
  return !quoted || text.startsWith("/") ? text : `${quoted.replace(/^/gm, "> ")}\n\n${text}`;
}
