// A repository whose documents went on changing long after they were commented on.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { touched } from "./prose.ts";
import { seededRandom } from "./random.ts";
import { commentedRepository, documentPath, ENV, git } from "./repository.ts";

const SIZE = { documents: 400, comments: 2000 };
const COMMITS = 1500;
const FIRST_SECOND = Math.floor(Date.now() / 1000);

export interface Aged {
  root: string;
  /** The documents that are left and were edited, by their paths of today. */
  edited: string[];
}

function data(text: string): string {
  return `data ${Buffer.byteLength(text)}\n${text}\n`;
}

/** Each commit edits one to three documents. One in fifty renames one of them, and one in two hundred deletes one. */
export function agedRepository(): Aged {
  const root = commentedRepository(SIZE);
  const random = seededRandom(COMMITS);
  const documents = Array.from({ length: SIZE.documents }, (_, index) => {
    const path = documentPath(index);
    return { path, text: readFileSync(join(root, path), "utf8"), isEdited: false };
  });
  const change = (commit: number, isFirst: boolean): string => {
    const document = random.pick(documents);
    const removal = `D ${document.path}\n`;
    if (isFirst && commit % 200 === 199) {
      documents.splice(documents.indexOf(document), 1);
      return removal;
    }
    const isRenamed = isFirst && commit % 50 === 25;
    if (isRenamed) document.path = `docs/moved/page-${commit}.md`;
    document.text = touched(random, document.text);
    document.isEdited = true;
    return `${isRenamed ? removal : ""}M 100644 inline ${document.path}\n${data(document.text)}`;
  };
  const commits = Array.from({ length: COMMITS }, (_, commit) => [
    `commit refs/heads/main\ncommitter Ada <ada@example.com> ${FIRST_SECOND + commit} +0000\n${data("Change")}`,
    commit === 0 ? "from refs/heads/main^0\n" : "",
    ...Array.from({ length: 1 + random.below(3) }, (_, index) => change(commit, index === 0)),
  ]);
  execFileSync("git", ["fast-import", "--quiet"], { cwd: root, env: ENV, input: commits.flat().join("") });
  git(root, "reset", "--quiet", "--hard");
  git(root, "gc", "--quiet");
  return { root, edited: documents.filter(({ isEdited }) => isEdited).map(({ path }) => path) };
}
