import { readFileSync } from "node:fs";
import { readBlobs } from "../../git/objects.ts";
import { listCommitAuthors, parsePerson } from "../../git/writers.ts";
import { invalidInput } from "../../model/errors.ts";
import { type Author, copyAuthor } from "../../model/events.ts";
import { checkLabel } from "../../model/rules.ts";
import { comparableName } from "../../text/normalize.ts";
import type { Summary } from "../read/logs.ts";
import type { View } from "../read/view.ts";
import { findInside } from "../read/work-tree-snapshot.ts";
import type { Workspace } from "../workspace.ts";

const MAILMAP = ".mailmap";
const MAX_SUGGESTIONS = 5;

/** Who is who, by a `.mailmap`. Git's own reading always takes in the work tree's, which the gate must not trust. */
export class People {
  readonly text: string;
  /** By the address in commits, and where a line gives one, the name. */
  readonly #proper = new Map<string, Partial<Author>>();
  readonly #entries: Author[] = [];

  constructor(mailmap = "") {
    this.text = mailmap;
    for (const line of mailmap.split("\n")) {
      const [, name = "", first, alias = "", second] = /^([^#<]*)<([^<>]*)>(?:([^#<]*)<([^<>]*)>)?/.exec(line) ?? [];
      if (first === undefined) continue;
      const key = comparableName(`${alias.trim()}<${second ?? first}`);
      this.#proper.set(key, {
        ...this.#proper.get(key),
        ...(name.trim() && { name: name.trim() }),
        ...(second !== undefined && { id: first }),
      });
      this.#entries.push({ id: first, name: name.trim() || first });
      if (second !== undefined) this.#entries.push({ id: second, name: alias.trim() || second });
    }
  }

  /** By the work tree's mailmap. */
  static here({ root }: Workspace): People {
    const found = findInside(root, MAILMAP);
    return new People(found?.stats.isFile() ? readFileSync(found.realPath, "utf8") : "");
  }

  static async at({ git }: Workspace, commit: string): Promise<People> {
    return new People((await readBlobs(git, [`${commit}:${MAILMAP}`]))[0]?.toString());
  }

  /** With the name and address that the mailmap prefers. */
  proper({ id, name }: Author): Author {
    return {
      id,
      name,
      ...(this.#proper.get(comparableName(`${name}<${id}`)) ?? this.#proper.get(comparableName(`<${id}`))),
    };
  }

  /** The same for all of one person's addresses. */
  keyOf(person: Author): string {
    return comparableName(this.proper(person).id);
  }

  isSame(one: Author, other: Author): boolean {
    return comparableName(one.id) === comparableName(other.id) || this.keyOf(one) === this.keyOf(other);
  }

  /** What a person can be called, in lower case: each address and its first part, each name and its first word. */
  handlesOf(person: Author): Set<string> {
    const aliases = [person, this.proper(person), ...this.#entries.filter((entry) => this.isSame(entry, person))];
    const handles = aliases.flatMap(({ id, name }) => [
      id,
      id.replace(/@.*/, ""),
      name,
      name.replace(/\s.*/, ""),
      ...["", ".", "-", "_"].map((joint) => name.replace(/\s+/g, joint)),
    ]);
    return new Set(handles.map(comparableName));
  }

  listed(): readonly Author[] {
    return this.#entries;
  }
}

const WRITERS: Summary<Author[]> = {
  name: "writers",
  of({ events }): Author[] {
    const writers = events.flatMap((event) => (event.type === "opaque" ? [] : [copyAuthor(event.by)]));
    return [...new Map(writers.map((writer) => [`${writer.name}<${writer.id}`, writer])).values()];
  },
};

/** Everyone who has committed or commented, or is in the mailmap. A person can come under several names. */
export async function knownPeople(view: View): Promise<Author[]> {
  const [committers, writers] = await Promise.all([
    listCommitAuthors(view.workspace.git),
    view.logs.summarize(WRITERS),
  ]);
  const all = [...committers, ...[...writers.values()].flat(), ...People.here(view.workspace).listed()];
  return [...new Map(all.map((person) => [`${person.name}<${person.id}`, person])).values()];
}

/** The people that some names stand for, among those who are known. A full address is always taken. */
export async function resolvePeople(view: View, names: readonly string[]): Promise<Author[]> {
  const people = People.here(view.workspace);
  const known = (await knownPeople(view)).map((person) => ({
    person: people.proper(person),
    handles: people.handlesOf(person),
  }));
  const distinct = (found: readonly Author[]): Author[] =>
    found.filter((person, index) => found.findIndex((other) => people.isSame(person, other)) === index);
  const labels = (found: readonly Author[]): string[] =>
    found.slice(0, MAX_SUGGESTIONS).map(({ id, name }) => `${name} <${id}>`);
  const resolved: Author[] = [];
  for (const typed of names) {
    const name = checkLabel(typed, "the reviewer's name").trim().replace(/^@/, "");
    const wanted = comparableName(name);
    const matches = known.filter(({ handles }) => handles.has(wanted)).map(({ person }) => person);
    const exact = matches.filter((person) => [person.id, person.name].some((own) => comparableName(own) === wanted));
    const found = distinct(parsePerson(name).concat(exact.length > 0 ? exact : matches));
    const person = found[0] ?? (/^[^\s@:]+[@:][^\s@]+$/.test(name) ? { id: name, name } : undefined);
    if (found.length > 1) {
      const candidates = labels(found);
      throw invalidInput(`'${typed}' could be ${found.length} people`, `Give an address: ${candidates.join(", ")}.`, {
        candidates,
      });
    }
    if (!person) {
      const { diffChars } = await import("diff");
      const distance = (handle: string): number =>
        diffChars(wanted, handle).reduce((sum, part) => sum + (part.added || part.removed ? part.count : 0), 0) /
        (wanted.length + handle.length);
      const ranked = known.map((one) => ({ ...one, distance: Math.min(...Array.from(one.handles, distance)) }));
      const nearest = ranked.sort((a, b) => a.distance - b.distance).slice(0, 10 * MAX_SUGGESTIONS);
      const candidates = labels(distinct(nearest.map((one) => one.person)));
      const hint = `The nearest: ${candidates.join(", ")}. For someone new here, give a full address.`;
      throw invalidInput(`nobody here is called '${typed}'`, hint, { candidates });
    }
    resolved.push(person);
  }
  return distinct(resolved);
}
