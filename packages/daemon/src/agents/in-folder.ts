import { resolve } from "node:path";
import { quote } from "@farhand/protocol";

/**
 * Prefixes `cd FOLDER` unless the command runs in the project's root, so that an approval or grant covers the folder
 * too.
 */
export function inFolder(command: string, folder: string | undefined, project: string): string {
  return folder === undefined || resolve(project, folder) === project ? command : `cd ${quote(folder)} && ${command}`;
}
