import { quote } from "@farhand/protocol";
import type { DaemonConfig } from "../../config/config.ts";
import { quotePath } from "../script.ts";
import type { DaemonProgram } from "./program.ts";
import { COMPILE_ARGS, RUNTIME_IN_TARBALL, RUNTIME_VERSION } from "./runtime.ts";

// Each run of a script costs a login, which can take over a second. So an installed daemon needs one, and an
// install two.

function startCommand(command: string, { log_file }: DaemonConfig, flags = ""): string {
  const log = log_file ? ` --log-file ${quotePath(log_file)}` : "";
  return `${command} start --no-port${flags}${log} </dev/null`;
}

function start(command: string, config: DaemonConfig, flags = ""): string {
  return `address=$(${startCommand(command, config, flags)}) && report address "$address"`;
}

/**
 * The script also starts the daemon, because on a cluster this login may reach a different node than the last one did.
 */
export function bridgeScript(command: readonly string[], config: DaemonConfig): string {
  const daemon = command.map(quote).join(" ");
  return `unset BUN_OPTIONS BUN_BE_BUN; ${startCommand(daemon, config, " --login-env")} && exec ${daemon} bridge; exit`;
}

/**
 * Outside the home folder, another account may use the same folder, or may have planted a program there for this
 * account to run.
 */
const USE_PRIVATE_FOLDER = `
case $base/ in "$HOME"/*) ;; *)
  folder=$folder.$(id -u)
  (umask 022; mkdir -p "$base") && mkdir -p "$folder" || exit
  set -- $(ls -ldnL "$base")
  [ -O "$folder" ] && [ ! -L "$folder" ] && { [ -O "$base" ] || [ "$3" = 0 ]; } || { echo "$base belongs to another account"; exit; }
esac`;

/** The head's own computer already has Node, so nothing is downloaded. */
export function startLocally(program: DaemonProgram, config: DaemonConfig): string {
  return start(`${quote(process.execPath)} ${quote(program.path)}`, config);
}

/** Executables are kept by platform, since hosts of several kinds may share the home. */
function preamble(program: DaemonProgram, config: DaemonConfig): string {
  return `
umask_before=$(umask); umask 077
unset BUN_OPTIONS BUN_BE_BUN
platform=$(uname -s)-$(uname -m)
[ -e /lib/ld-musl-$(uname -m).so.1 ] && ! getconf GNU_LIBC_VERSION >/dev/null 2>&1 && platform=$platform-musl
base=${quotePath(config.install_dir ?? "~/.farhand/bin")}
case $base in /*) ;; *) base=$HOME/$base ;; esac
folder=$base/$platform${config.auto_deploy ? USE_PRIVATE_FOLDER : ""}
family=$folder/farhand-daemon-${RUNTIME_VERSION}
daemon=$family-${program.build}
earlier=
for file in "$family"-*; do [ -x "$file" ] && earlier=$file; done
run() { umask "$umask_before"; ${start('"$1"', config, " --login-env")}; }`;
}

const FIND_MANUAL_INSTALL = `
[ -x "$daemon" ] || daemon=$base/farhand-daemon
[ -x "$daemon" ] || daemon=$(command -v farhand-daemon)`;

export function startIfInstalled(program: DaemonProgram, config: DaemonConfig): string {
  return `${preamble(program, config)}${config.auto_deploy ? "" : FIND_MANUAL_INSTALL}
if [ -x "$daemon" ]; then run "$daemon"; else report missing "$platform"; report earlier "$earlier"; fi`;
}

/**
 * Another head may have installed the same build meanwhile, and be running it. Replacing that file would break its
 * process, so the new one is linked into place, which fails if the name is taken. `mv` is for file systems that have
 * no hard links.
 */
const PUBLISH = `ln daemon "$daemon" 2>/dev/null || [ -x "$daemon" ] || mv -f daemon "$daemon"`;

/** Takes the archive on standard input. An earlier executable holds the runtime, and can compile its successor. */
export function installAndStart(program: DaemonProgram, config: DaemonConfig): string {
  return `${preamble(program, config)}
work=$folder/install.$$.$(uname -n)
trap 'rm -rf "$work"' EXIT
trap exit HUP PIPE TERM
mkdir -p "$work" && cd "$work" && tar xzof - || exit
compiler=$earlier
[ -f ${RUNTIME_IN_TARBALL} ] && compiler=./${RUNTIME_IN_TARBALL} && chmod 700 "$compiler"
BUN_BE_BUN=1 BUN_RUNTIME_TRANSPILER_CACHE_PATH=0 "$compiler" ${COMPILE_ARGS.join(" ")} daemon.cjs --outfile daemon >/dev/null || exit
./daemon --version >/dev/null || exit
${PUBLISH} || exit
cd / && run "$daemon"`;
}

/** Any installed version of the daemon can uninstall all of them. */
export function uninstallScript(program: DaemonProgram, config: DaemonConfig, isLocal: boolean): string {
  const remove = (command: string): string => `${command} uninstall --yes </dev/null && report removed yes`;
  if (isLocal) return remove(`${quote(process.execPath)} ${quote(program.path)}`);
  return `${preamble(program, config)}
for file in "$folder"/farhand-daemon-*; do [ -x "$daemon" ] || daemon=$file; done${FIND_MANUAL_INSTALL}
if [ -x "$daemon" ]; then ${remove('"$daemon"')}; else report removed nothing; fi`;
}
