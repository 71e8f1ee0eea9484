import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { nameOf, type RemoteBranch } from "../../git/remote.ts";
import { type Position, readPositions } from "../../git/rewrites.ts";
import { parseJsonOrUndefined } from "../../model/json.ts";
import { isString, listOf, optional, shape } from "../../model/shapes.ts";
import { readTextIfPresent, replaceFile } from "../../store/files.ts";
import type { Workspace } from "../workspace.ts";

/** What a work tree remembers between syncs. Losing it loses no comment: the user is asked again. */
interface SyncMemory {
  /** Stands in for the reflog of refs that have none, or that a single-branch clone lacks. Newest first. */
  positions: ({ ref: string } & Position)[];
  /** The ids of events that a rewrite dropped: those that the user brought back, and those they let go. */
  kept: string[];
  forgotten: string[];
  /** Each is the tips of a local branch and its remote copies, which were compared and showed no dropped comment. */
  whole?: string[];
}

const FILE = "sync.json";
const MAX_POSITIONS = 200;
const fitsMemory = shape({
  positions: listOf(shape({ ref: isString, commit: (value) => isString(value) && /^[0-9a-f]+$/.test(value) })),
  kept: listOf(isString),
  forgotten: listOf(isString),
  whole: optional(listOf(isString)),
});

export function readMemory({ stateDir }: Workspace): SyncMemory {
  const value = parseJsonOrUndefined(readTextIfPresent(join(stateDir, FILE)) ?? "");
  return fitsMemory(value) ? (value as SyncMemory) : { positions: [], kept: [], forgotten: [] };
}

function save(workspace: Workspace, change: Partial<SyncMemory>): void {
  mkdirSync(workspace.stateDir, { recursive: true });
  replaceFile(join(workspace.stateDir, FILE), JSON.stringify({ ...readMemory(workspace), ...change }));
}

export function decideAbout(workspace: Workspace, ids: readonly string[], decision: "kept" | "forgotten"): void {
  if (ids.length === 0) return;
  const [memory, decided] = [readMemory(workspace), new Set(ids)];
  const others = (list: string[]): string[] => list.filter((id) => !decided.has(id));
  const lists = { kept: others(memory.kept), forgotten: others(memory.forgotten) };
  save(workspace, { ...lists, [decision]: [...lists[decision], ...decided] });
}

export function rememberWhole(workspace: Workspace, tips: readonly string[]): void {
  if (tips.length > 0)
    save(workspace, { whole: [...tips, ...(readMemory(workspace).whole ?? [])].slice(0, MAX_POSITIONS) });
}

/** Where a branch has been, newest first. */
export class Trail {
  readonly positions: Position[];
  readonly #workspace: Workspace;
  /** Set where git keeps no reflog, so that margin must remember. */
  readonly #unloggedRef: string | undefined;

  private constructor(workspace: Workspace, positions: Position[], unloggedRef: string | undefined) {
    this.#workspace = workspace;
    this.positions = positions;
    this.#unloggedRef = unloggedRef;
  }

  static async of(workspace: Workspace, branch: string | RemoteBranch): Promise<Trail> {
    const ref = typeof branch === "string" ? `refs/heads/${branch}` : `refs/remotes/${nameOf(branch)}`;
    // A remote that is given by its URL has no refs here.
    const isRef = !/:|\.\.|\/\/|[\s~^?*[\\]/.test(ref);
    const { positions, isLogged } = isRef
      ? await readPositions(workspace.git, ref)
      : { positions: [], isLogged: false };
    const remembered = isLogged ? [] : readMemory(workspace).positions.filter((one) => one.ref === ref);
    const isKnown = remembered[0] && remembered[0].commit === positions[0]?.commit;
    return new Trail(workspace, [...(isKnown ? [] : positions), ...remembered], isLogged ? undefined : ref);
  }

  add(position: Position): void {
    if (this.positions[0]?.commit !== position.commit) this.positions.unshift(position);
    this.save();
  }

  save(): void {
    const ref = this.#unloggedRef;
    if (ref === undefined || this.positions.length === 0) return;
    const others = readMemory(this.#workspace).positions.filter((one) => one.ref !== ref);
    const own = this.positions.slice(0, MAX_POSITIONS).map((one) => ({ ...one, ref }));
    save(this.#workspace, { positions: [...own, ...others] });
  }
}
