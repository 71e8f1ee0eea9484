// Starts the bundled command line from V8's compiled code, which saves about half of margin's own start-up.
// Node 20 has no such cache of its own, and can only use one for a plain script: that is why the bundles are not modules.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

// The build fills these in. V8 itself would only compare the length of the source with that of the cached one.
declare const BUILD_HASH: string;
declare const QUICK_COMMANDS: readonly string[];

const loaded = new Map<string, { exports: unknown }>();

const command = chooseScript(process.argv.slice(2));
load(command);

/** A command's own bundle lacks the other commands and help, so any doubt goes to the whole one. */
function chooseScript(args: readonly string[]): string {
  const word = args[args[0] === "-C" ? 2 : 0] ?? "";
  return QUICK_COMMANDS.includes(word) && !args.includes("--help") && !args.includes("-h") ? word : "all";
}

function load(name: string): unknown {
  const earlier = loaded.get(name);
  if (earlier) return earlier.exports;
  const filename = join(__dirname, "cli", `${name}.js`);
  const cacheName = `${name}-${BUILD_HASH}-${process.version}-${process.arch}.v8`;
  const cachedData = readCache(cacheName);
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  // At exit, because by then V8 has compiled all that the command needs.
  if (!cachedData || script.cachedDataRejected)
    process.once("exit", (code) => code === 0 && writeCache(cacheName, script));
  const module = { exports: {} };
  loaded.set(name, module);
  script.runInThisContext()(
    module,
    (id: string) => (id.startsWith("#") ? load(id === "#command" ? command : id.slice(1)) : require(id)),
    pathToFileURL(filename).href,
  );
  return module.exports;
}

/** Beside the scripts, like Python's; the user's own cache folder serves an installation that is read-only. */
function cacheFolders(): string[] {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const own = XDG_CACHE_HOME || LOCALAPPDATA || join(HOME ?? "", ".cache");
  return [join(__dirname, ".compiled"), ...(isAbsolute(own) ? [join(own, "git-margin")] : [])];
}

function readCache(name: string): Buffer | undefined {
  for (const folder of cacheFolders()) {
    try {
      return readFileSync(join(folder, name));
    } catch {
      // Not there yet.
    }
  }
  return undefined;
}

function writeCache(name: string, script: Script): void {
  for (const folder of cacheFolders()) {
    try {
      const temporary = join(folder, `${process.pid}.tmp`);
      mkdirSync(folder, { recursive: true });
      // V8 trusts these bytes, so they must be whole on disk before they get their name.
      writeFileSync(temporary, script.createCachedData(), { flush: true });
      renameSync(temporary, join(folder, name));
      return;
    } catch {
      // Without a cache the next start is slower, and nothing else.
    }
  }
}
