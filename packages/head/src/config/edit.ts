import fs from "node:fs";
import { join } from "node:path";
import { decodeText } from "@farhand/protocol";
import { Document, isMap, isNode, parseDocument, YAMLMap } from "yaml";
import { errorCode, UserError } from "../lib/errors.ts";
import { packageRoot } from "../lib/paths.ts";
import type { CoreConfig } from "./config.ts";
import { parseCoreConfig } from "./load.ts";
import type { PeerFields, Peers } from "./peers.ts";
import { cleanPastedText } from "./yaml.ts";

/**
 * Adds a peer to the config file, or with no fields removes it. Comments and digits stay as they were written.
 * If the file lists no peers, the machines in `served` are added first, because listing any peer turns discovery off.
 */
export function editPeers(
  file: string,
  name: string,
  fields: PeerFields | undefined,
  served: readonly string[],
): Peers {
  return editConfig(file, (document, before) => {
    const key = document.has("machines") ? "machines" : "peers";
    const listed = document.get(key);
    const peers = isMap(listed) ? listed : new YAMLMap();
    if (peers !== listed) document.set(key, peers);
    if (peers.items.length === 0) {
      peers.flow = false;
      for (const each of served) peers.set(each, new YAMLMap());
    }
    const anchored = peers.get(name, true);
    if (!fields && isNode(anchored) && anchored.anchor && before.includes(`*${anchored.anchor}`)) {
      throw unchangedError(`Other entries in ${file} depend on ${name}, through its anchor &${anchored.anchor}.`);
    }
    if (fields) peers.set(name, new Document(fields).contents);
    else peers.delete(name);
  }).peers;
}

/** Sets keys of a platform, and keeps its other keys. The file then holds a secret, so it becomes private. */
export function editBot(file: string, platform: string, fields: Readonly<Record<string, string>>): void {
  if (fs.existsSync(file)) fs.chmodSync(file, 0o600);
  editConfig(file, (document) => {
    for (const path of [["bot"], ["bot", platform]]) {
      if (!isMap(document.getIn(path))) document.setIn(path, new YAMLMap());
    }
    for (const [key, value] of Object.entries(fields)) document.setIn(["bot", platform, key], value);
  });
}

function editConfig(file: string, change: (document: Document, before: string) => void): CoreConfig {
  const exists = fs.existsSync(file);
  const before = exists ? decodeText(fs.readFileSync(file)) : "";
  const document: Document = parseDocument(cleanPastedText(before), { schema: "failsafe", prettyErrors: false });
  if (document.errors.length > 0 || before.includes("\ufffd"))
    throw unchangedError(`${file} is not valid YAML in UTF-8, so it cannot be edited.`);
  if (!isMap(document.contents)) document.contents = new YAMLMap();
  if (!exists) document.commentBefore = ` yaml-language-server: $schema=${join(packageRoot(), "config.schema.json")}`;
  change(document, before);

  const text = document.toString({ lineWidth: 0, flowCollectionPadding: false });
  const { config, findings } = parseCoreConfig(file, text);
  const mistake = findings.find(({ severity }) => severity === "error");
  if (mistake) throw unchangedError(`${file} would not be valid: ${mistake.key}: ${mistake.message}.`);
  try {
    // If the file is a symbolic link, its target is replaced. The permissions stay the same.
    const target = exists ? fs.realpathSync(file) : file;
    const draft = `${target}.${process.pid}.tmp`;
    fs.writeFileSync(draft, before.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text, {
      mode: exists ? fs.statSync(target).mode : 0o600,
    });
    fs.renameSync(draft, target);
  } catch (error) {
    throw unchangedError(`Cannot write ${file} (${errorCode(error)}).`);
  }
  return config;
}

function unchangedError(message: string): UserError {
  return new UserError("config_unchanged", { message, next: "The config was not changed." });
}
