import type { Draft } from "../../core/write/draft.ts";
import { once } from "../../model/collections.ts";
import type { Thread } from "../../model/thread.ts";
import { type Connection, connect, type Wanted } from "./connect.ts";
import { type Discussion, pairUp } from "./pairing.ts";
import { type Account, isFromInsider, type Note } from "./replies.ts";
import { Versions } from "./versions.ts";

/** What one pull or push works with. */
export interface Exchange extends Connection {
  draft: Draft;
  versions: Versions;
  /** The token's owner. Undefined for an app. */
  account(): Promise<Account | undefined>;
  /** Groups GitHub's comments by the thread that they belong to here. */
  pair(notes: readonly Note[], threads: readonly Thread[]): Promise<Discussion[]>;
}

export async function openExchange(draft: Draft, wanted: Wanted, secondMs: number): Promise<Exchange> {
  const connection = await connect(draft, wanted, secondMs);
  const { api, pullRequest } = connection;
  const account = once(() => api.account());
  // Whoever can change the branch could put any name in its logs as well. Anyone else might forge a marker.
  const isTrusted = async (note: Note): Promise<boolean> =>
    isFromInsider(note) ||
    (!!note.user && [pullRequest.user?.login, (await account())?.login].includes(note.user.login));
  return {
    ...connection,
    draft,
    account,
    versions: new Versions(draft, api),
    pair: (notes, threads) => pairUp(pullRequest.number, notes, threads, isTrusted),
  };
}
