import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Environment, Git, literalPath, REPOSITORY_UNSET, splitAtNul } from "./git.ts";

/** With more files than this, the whole work tree is listed. Their names might not fit on a command line. */
const MAX_NAMED = 50;

/**
 * The files that are tracked or not ignored, among `only` or in the whole work tree. A nested repository is one entry.
 */
export async function listUnignored(git: Git, only: readonly string[] = []): Promise<string[]> {
  const flags = ["-z", "--cached", "--others", "--exclude-standard"];
  // If all paths start alike, git drops the rest of the index, with the ignore rules that a sparse checkout has only there.
  const paths = only.length > 0 ? [...only, ".git"] : [];
  return splitAtNul(await git.text(["ls-files", ...flags, "--", ...paths.map(literalPath)]));
}

/** Those of `files` that an ignore rule matches, each with the file and line of that rule. */
export async function ignoredFiles(git: Git, files: readonly string[]): Promise<{ path: string; rule: string }[]> {
  if (files.length === 0) return [];
  const input = `${files.join("\0")}\0`;
  const fields = splitAtNul((await git.ask(["check-ignore", "--no-index", "-v", "-z", "--stdin"], { input })) ?? "");
  return Array.from({ length: fields.length / 4 }, (_, index) => fields.slice(index * 4, index * 4 + 4)).flatMap(
    ([source, line, pattern, path]) => (path && !pattern?.startsWith("!") ? [{ path, rule: `${source}:${line}` }] : []),
  );
}

/** Gives a way to ask which files git ignores. However often it is asked, it runs git at most twice in a repository. */
export function ignoreChecker(git: Git, env: Environment): (files: readonly string[]) => Promise<Set<string>> {
  const nested = new Map<string, ReturnType<typeof ignoreChecker>>();
  const listed = new Set<string>();
  let asked: Set<string> | "all" | undefined;
  let listing: Promise<void> | undefined;
  const list = async (only?: readonly string[]): Promise<void> => {
    // On macOS git composes the accents that the file system may not.
    for (const entry of await listUnignored(git, only)) listed.add(entry.replace(/\/$/, "").normalize("NFC"));
  };
  const repositoryByFolder = new Map<string, string | undefined>();
  const entryOf = (file: string): string => {
    const folder = file.slice(0, file.lastIndexOf("/") + 1);
    if (!repositoryByFolder.has(folder)) repositoryByFolder.set(folder, repositoriesAbove(git.folder, file)[0]);
    return repositoryByFolder.get(folder) ?? file;
  };
  return async (files) => {
    const entries = files.map(entryOf);
    if (entries.some((entry) => asked !== "all" && !asked?.has(entry))) {
      asked = asked || entries.length > MAX_NAMED ? "all" : new Set(entries);
      listing = list(asked === "all" ? undefined : entries);
    }
    await listing;
    const ignored = new Set<string>();
    for (const [index, file] of files.entries()) {
      const entry = entries[index] ?? file;
      if (!listed.has(entry.normalize("NFC"))) ignored.add(file);
      else if (entry !== file) {
        const inner =
          nested.get(entry) ?? ignoreChecker(new Git(join(git.folder, entry), { ...env, ...REPOSITORY_UNSET }), env);
        nested.set(entry, inner);
        if ((await inner([file.slice(entry.length + 1)])).size > 0) ignored.add(file);
      }
    }
    return ignored;
  };
}

/**
 * Whether the bytes of git's index have an entry's ending for a file: its name's length and its name. This starts no
 * process, but misses names in some formats of index, and a hostile clone can fake it. So it must guard no secret.
 */
export function looksTracked(index: Buffer, file: string): boolean {
  const name = Buffer.from(file);
  return index.includes(Buffer.from([name.length >> 8, name.length, ...name, 0]));
}

/** The folders that lead to a file, from the top. */
export function foldersAbove(file: string): string[] {
  return Array.from(file.matchAll(/\//g), ({ index }) => file.slice(0, index));
}

/** The submodules, linked worktrees and other clones that a file lies in, from the top. */
export function repositoriesAbove(root: string, file: string): string[] {
  return foldersAbove(file).filter((folder) => existsSync(join(root, folder, ".git")));
}

/** Where the submodules are that have not been checked out. */
export async function absentSubmodules(git: Git): Promise<string[]> {
  return splitAtNul(await git.text(["ls-files", "-z", "--stage"]))
    .flatMap((entry) => /^160000 [^\t]*\t(.*)$/s.exec(entry)?.[1] ?? [])
    .filter((folder) => !existsSync(join(git.folder, folder, ".git")));
}
