import type { Draft } from "../../core/write/draft.ts";
import { once } from "../../model/collections.ts";
import type { Thread } from "../../model/thread.ts";
import { type Connection, connect, type Wanted } from "./connect.ts";
import { type Discussion, pairUp } from "./pairing.ts";
import type { Note } from "./replies.ts";
import { Versions } from "./versions.ts";

/** What one pull or push works with. */
export interface Exchange extends Connection {
  draft: Draft;
  versions: Versions;
  /** Groups GitHub's comments by the thread that they belong to here. */
  pair(notes: readonly Note[], threads: readonly Thread[]): Promise<Discussion[]>;
}

const OUTSIDERS = ["NONE", "MANNEQUIN", "FIRST_TIMER", "FIRST_TIME_CONTRIBUTOR", "CONTRIBUTOR"];

export async function openExchange(draft: Draft, wanted: Wanted, secondMs: number): Promise<Exchange> {
  const connection = await connect(draft, wanted, secondMs);
  const { api, pullRequest } = connection;
  const ownLogin = once(() => api.ownLogin());
  // Whoever can change the branch could put any name in its logs as well. Anyone else might forge a marker.
  const isTrusted = async ({ user, author_association: association = "" }: Note): Promise<boolean> =>
    !OUTSIDERS.includes(association) ||
    (!!user && (user.type === "Bot" || user.login === pullRequest.user?.login || user.login === (await ownLogin())));
  return {
    ...connection,
    draft,
    versions: new Versions(draft, api),
    pair: (notes, threads) => pairUp(pullRequest.number, notes, threads, isTrusted),
  };
}
