import { join, posix } from "node:path";
import { viewsOf } from "../../anchor/describe/by-quote.ts";
import { resolveDocument } from "../../core/read/document-name.ts";
import type { View } from "../../core/read/view.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { invalidInput, MarginError } from "../../model/errors.ts";
import { isDocumentPath } from "../../model/rules.ts";
import { isOwnPath } from "../../store/log-paths.ts";
import { percentDecoded } from "../../text/decode.ts";
import { normalize } from "../../text/normalize.ts";
import type { Commits } from "../common/commits.ts";
import type { Skipped, SourceComment } from "./source.ts";

export type Refusal = Omit<Skipped, "id">;

/** Works out which of the repository's documents a source means. */
export class DocumentMap {
  readonly #view: View;
  readonly #commits: Commits;
  readonly #files: readonly string[];
  readonly #rules: { from: string; to: string }[];
  readonly #fallback: string | undefined;
  readonly #existing = new Map<string, string | undefined>();

  constructor(view: View, commits: Commits, files: readonly string[], rules: readonly string[], fallback?: string) {
    this.#view = view;
    this.#commits = commits;
    this.#files = files;
    this.#rules = rules.map(parseRule).sort((a, b) => b.from.length - a.from.length);
    this.#fallback = fallback === undefined ? undefined : resolveDocument(view, fallback);
  }

  /** The path that the longest matching rule gives. A rule matches whole parts of a name. */
  mapped(name: string): string | undefined {
    const rule = this.#rules.find(
      ({ from }) => name.startsWith(from) && (/[/#\\]$/.test(from) || /^(?:$|[/#?\\])/.test(name.slice(from.length))),
    );
    return rule && posix.join(rule.to, name.slice(rule.from.length).replace(/^#|\?.*/s, "")).replace(/(?<=.)\/$/, "");
  }

  async documentOf(comment: SourceComment): Promise<string | Refusal> {
    const { document: name, guesses, passage, history } = comment;
    if (!name) return this.#fallback ?? (comment.isOnCommit ? WHOLE_BRANCH : this.#search(comment));
    const mapped = this.mapped(name);
    const isUrl = /^(?!file:\/\/\/)[a-z][a-z\d+.-]+:/i.test(name);
    const paths = guesses ?? (isUrl ? [] : [name.replace(/^file:\/\//, "")]);
    // margin's own export says exactly where a thread is, even on a document that is gone.
    if (history && mapped === undefined && canTakeComments(percentDecoded(name))) return percentDecoded(name);
    for (const path of mapped === undefined ? paths.flatMap(spellings) : spellings(mapped).flatMap(asPage)) {
      const found = this.#find(path);
      if (found !== undefined && this.#rules.some(({ to }) => to === found)) this.#view.snapshot.named.add(found);
      if (found !== undefined) return found;
    }
    // A document that has moved or gone since is followed from the commit that has it.
    const commit = mapped === undefined && canTakeComments(name) ? passage?.commit : undefined;
    if (commit && (await this.#commits.textAt(commit, name))) return name;
    return {
      reason: `no document here for '${name}'${mapped === undefined ? "" : `, which --map makes '${mapped}'`}`,
      hint: `Say where it is with --map '${this.#likelyRule(name)}'.`,
    };
  }

  /** Only ever suggested: a page of any site can have the name of a file here. */
  #likelyRule(name: string): string {
    const site = /^https?:\/\/[^/]+\//.exec(name)?.[0];
    if (!site) return `${name}=PATH`;
    const parts = name
      .slice(site.length)
      .replace(/\/?(?:[?#].*)?$/s, "")
      .split("/");
    for (const cut of parts.keys()) {
      const page = percentDecoded(parts.slice(cut).join("/"));
      const folder = [".", "docs"].find((under) => asPage(posix.join(under, page)).some((path) => this.#isAt(path)));
      if (folder) return `${site}${[...parts.slice(0, cut), ""].join("/")}=${folder}`;
    }
    return `${site}=FOLDER`;
  }

  #isAt(path: string): boolean {
    return this.#find(path)?.startsWith(path) === true;
  }

  #find(path: string): string | undefined {
    if (!this.#existing.has(path)) this.#existing.set(path, findFromRoot(this.#view, path));
    return this.#existing.get(path);
  }

  /** With no name to go by: the one Markdown document that holds the quote. */
  async #search({ passage }: SourceComment): Promise<string | Refusal> {
    const needle = normalize(passage?.quotes?.[0]?.exact ?? "").trim();
    const paths = this.#files.filter((path) => needle && /\.md$/i.test(path) && canTakeComments(path));
    const holders: string[] = [];
    for (const { path, text } of (await this.#view.snapshot.readDocuments(paths)).values()) {
      // Rendering is slow, and a document that lacks the quote's first word cannot hold it.
      if (!text?.source.includes(/[a-z\d]+/i.exec(needle)?.[0] ?? "")) continue;
      if ((await viewsOf(text)).some(({ view }) => view.normalized.includes(needle))) holders.push(path);
    }
    const [only, rival] = holders;
    if (only && !rival) return only;
    // Where there is no other document, it is an orphan of this one.
    if (paths[0] && paths.length === 1) return paths[0];
    const where = only ? `, and its quote is in ${holders.length}` : needle ? ", and its quote is in none" : "";
    return { reason: `it names no document${where}`, hint: "Choose one with --document DOC." };
  }
}

/** The last `=` parts the two, since a URL may hold others. */
function parseRule(rule: string): { from: string; to: string } {
  const at = rule.lastIndexOf("=");
  const to = posix.normalize(rule.slice(at + 1));
  if (at > 0 && !/^\.\.(?:\/|$)/.test(to)) return { from: rule.slice(0, at), to };
  throw invalidInput(
    `invalid --map '${rule}'`,
    "Write FROM=TO, with TO a path from the repository's root: --map https://example.com/manual=docs",
  );
}

function canTakeComments(path: string): boolean {
  return isDocumentPath(path) && !isOwnPath(path);
}

function spellings(path: string): string[] {
  return [...new Set([path, percentDecoded(path), path.replaceAll("\\", "/")])];
}

/** The files that a page of a site may be built from. */
function asPage(path: string): string[] {
  const page = path.replace(/#.*/s, "");
  const bare = page.replace(/\.html?$/, "");
  return [path, page, bare, `${bare}.md`, `${page}/index.md`, `${page}/README.md`];
}

/** Undefined for whatever `add` would refuse too: a folder, a way out of the work tree, margin's own files. */
function findFromRoot(view: View, path: string): string | undefined {
  try {
    return resolveDocument(view, posix.isAbsolute(path) ? path : join(view.workspace.root, path), { isHearsay: true });
  } catch (error) {
    if (error instanceof MarginError) return undefined;
    throw error;
  }
}
