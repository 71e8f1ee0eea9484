import { z } from "zod";
import { isRecord } from "../../../model/shapes.ts";
import { firstOf, fromJsonText, has, id, label, maybe, text, time } from "../schema.ts";
import type { Importer, RepositoryFacts, Source } from "../source.ts";
import { toPassage, webSelectors } from "../web-selectors.ts";

const comment = z.preprocess(
  camelCaseKeys,
  z.object({
    id,
    documentId: text,
    parentId: label,
    body: text,
    selectors: fromJsonText(webSelectors).optional(),
    author: fromJsonText(maybe(z.object({ id: label, name: label }))).optional(),
    status: maybe(z.enum(["open", "resolved"])),
    createdAt: time,
    updatedAt: time,
    deletedAt: label,
  }),
);

export const rw: Importer = {
  recognises: (sample) =>
    has(firstOf(sample), "documentId", "body") || (has(sample, "comments") && Object.keys(sample).length === 1),
  read(input, repository): Source {
    const items = input.check(z.array(comment), input.syntax === "database" ? ["comments"] : []);
    const pages = /^\[docs\][^[]*?^\s*source_dir\s*=\s*["']([^"'\n]*)["']/m.exec(repository.readText("rw.toml") ?? "");
    const guesses = new Map(
      Array.from(new Set(items.map(({ documentId }) => documentId)), (name) => [
        name,
        pathsOf(name, pages?.[1] ?? "docs", repository),
      ]),
    );
    return {
      comments: items.map((item) => ({
        id: item.id,
        ancestors: item.parentId ? [item.parentId] : undefined,
        author: item.author,
        body: item.body,
        createdAt: item.createdAt,
        updatedAt: item.updatedAt,
        isDeleted: item.deletedAt !== undefined,
        status: item.status,
        document: item.documentId,
        guesses: guesses.get(item.documentId),
        passage: toPassage(item.selectors ?? [], "utf-16"),
      })),
    };
  },
};

/** The database's columns are the JSON's keys in snake case. */
function camelCaseKeys(row: unknown): unknown {
  if (!isRecord(row)) return row;
  const camelCase = (key: string): string => key.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(row).map(([key, value]) => [camelCase(key), value]));
}

/** A page is `kind:namespace/name#subpath`, or in older data its URL path alone. */
function pathsOf(documentId: string, pagesFolder: string, repository: RepositoryFacts): string[] {
  const [, kind = "section", name = "root", subpath = documentId] =
    /^([^:/]+):[^/]+\/([^#]+)#?(.*)$/s.exec(documentId) ?? [];
  // The site's own section is called `root`, whatever kind it declares.
  const folder =
    (kind !== "section" || name !== "root" ? sectionPage(kind, name, repository) : undefined) ??
    (name === "root" ? pagesFolder : undefined);
  if (folder === undefined) return [];
  const page = [folder, ...subpath.split("/")].filter((part) => part !== "").join("/");
  if (page !== folder) return [`${page}.md`, `${page}/index.md`];
  return [`${folder}/index.md`, folder === pagesFolder ? "README.md" : `${folder}.md`];
}

/** What follows a page's path in the name of a file that can declare its kind. */
const DECLARING = /(?:\/(?:index\.md|(?:index\.)?meta\.yaml)|\.md|\.meta\.yaml)$/;

/** The path, without an ending, of the one page of that name that declares itself to be of that kind. */
function sectionPage(kind: string, name: string, { files, readText }: RepositoryFacts): string | undefined {
  const declaring = files.filter(
    (path) =>
      DECLARING.test(path) &&
      `/${path.replace(DECLARING, "")}`.endsWith(`/${name}`) &&
      /^(?:kind|type):[ \t]*["']?([^\s"']+)/m.exec(readText(path) ?? "")?.[1] === kind,
  );
  const [page, rival] = new Set(declaring.map((path) => path.replace(DECLARING, "")));
  return rival === undefined ? page : undefined;
}
