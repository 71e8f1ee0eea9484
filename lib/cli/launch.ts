// Starts the bundled command line from V8's compiled code, which saves about half of margin's own start-up.
// Node 20 has no such cache of its own, and can only use one for a plain script: that is why the bundles are not modules.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

// The build fills these in. V8 itself would only compare the length of the source with that of the cached one.
declare const BUILD_HASH: string;
declare const QUICK_COMMANDS: readonly string[];

const WORTHWHILE_GROWTH = 1.01;

const loaded = new Map<string, { exports: unknown }>();

const args = process.argv.slice(2);
const word = args[args[0] === "-C" ? 2 : 0] ?? "";
/** A command's own bundle lacks the other commands and help, so any doubt goes to the whole one. */
const command = QUICK_COMMANDS.includes(word) && !args.includes("--help") && !args.includes("-h") ? word : "all";
load(command);

function load(name: string): unknown {
  const earlier = loaded.get(name);
  if (earlier) return earlier.exports;
  const filename = join(__dirname, "cli", `${name}.js`);
  // Each command of the whole bundle needs other parts of it compiled.
  const user = name === "all" && /^[a-z][a-z-]{0,20}$/.test(word) ? `all-${word}` : name;
  const cacheName = `${user}-${BUILD_HASH}-${process.version}-${process.arch}.v8`;
  const cachedData = readCache(cacheName);
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  const cachedSize = script.cachedDataRejected ? 0 : (cachedData?.length ?? 0);
  // V8 compiles a function at its first call, so a cache holds only what the runs so far have needed. Finding out
  // whether this run needed more takes some milliseconds: about once for each second that margin runs is enough.
  process.once("exit", (code) => {
    if (code !== 0 || (cachedSize > 0 && Math.random() > process.uptime())) return;
    const compiled = script.createCachedData();
    if (compiled.length > cachedSize * WORTHWHILE_GROWTH) writeCache(cacheName, compiled);
  });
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

function writeCache(name: string, compiled: Buffer): void {
  for (const folder of cacheFolders()) {
    try {
      const temporary = join(folder, `${process.pid}.tmp`);
      mkdirSync(folder, { recursive: true });
      // V8 trusts these bytes, so they must be whole on disk before they get their name.
      writeFileSync(temporary, compiled, { flush: true });
      renameSync(temporary, join(folder, name));
      return;
    } catch {
      // Without a cache the next start is slower, and nothing else.
    }
  }
}
