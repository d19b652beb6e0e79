import { LineCounter, parseDocument, type YAMLError } from "yaml";
import { type Finding, Mapping, type ReadOptions, type YamlFile } from "./mapping.ts";

/** Parses a file that a person wrote, passes it to `read`, and returns every finding in the order of the lines. */
export function readYaml<T>(
  text: string,
  options: ReadOptions,
  read: (root: Mapping) => T,
): Pick<YamlFile, "findings" | "secrets"> & { value: T } {
  const lines = new LineCounter();
  const document = parseDocument(cleanPastedText(text), {
    schema: "failsafe",
    lineCounter: lines,
    // The pretty form quotes the line, which may hold a token.
    prettyErrors: false,
    logLevel: "error",
  });
  const file: YamlFile = { ...options, document, lines, findings: [], secrets: [], mappings: [] };
  // After a syntax error the parser only guesses, so the rest of the file and its other errors are ignored.
  const [syntaxError] = document.errors;
  const value = read(new Mapping(file, { key: "", line: 1, node: syntaxError ? undefined : document.contents }));
  for (const mapping of file.mappings) mapping.reportUnknownKeys();
  const findings: Finding[] = syntaxError
    ? [{ severity: "error", line: lines.linePos(syntaxError.pos[0]).line, key: "", message: explain(syntaxError) }]
    : file.findings.sort((a, b) => a.line - b.line);
  return { value, findings, secrets: file.secrets };
}

/** Removes the no-break spaces and code fences of text copied from a web page or a chat. Lines keep their numbers. */
export function cleanPastedText(text: string): string {
  return text
    .replace(/\r\n?/g, "\n")
    .replace(/^```\w*$/gm, "")
    .replace(/^[ \u00a0-]*(?:[\w.-]+:[ \u00a0]*)?/gm, (start) => start.replaceAll("\u00a0", " "));
}

function explain({ code, message }: YAMLError): string {
  if (code === "TAB_AS_INDENT") return "YAML is indented with spaces; replace the tabs";
  if (code === "DUPLICATE_KEY") return "this key is already set above; keep one of the two";
  if (code === "MULTIPLE_DOCS") return "the file must be one YAML document; remove the `---` line";
  return `not valid YAML (${message.replace(/: .*/s, "")}); check the indentation, and quote values that contain : # @ [ or {`;
}
