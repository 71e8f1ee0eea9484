import { existsSync } from "node:fs";
import { join } from "node:path";
import { isShallow } from "../../git/partial-clone.ts";
import { fetchesAllBranches } from "../../git/refspecs.ts";
import type { Settings } from "../../git/settings.ts";
import { readSideTips, SIDE_BRANCH, trackingRef } from "../../git/side-branch.ts";
import { remoteHasSideBranch } from "../../git/side-commits.ts";
import { CONFIG_FILE } from "../../store/setup-files.ts";
import { readSideChoice, sideStore } from "../../store/side-store.ts";
import { readUnsent } from "../sharing/side/lines.ts";
import { findDamage, hasRemote, readLatestState, readRemoteState, sideRemotes } from "../sharing/side/remote-state.ts";
import type { Draft } from "../write/draft.ts";
import type { Finding } from "./finding.ts";

/** A gate must not pass because comments were not fetched. This fetches the side branch for one, so call it before reading. */
export async function findSideFaults(draft: Draft, isGate: boolean): Promise<Finding[]> {
  const { workspace } = draft;
  const settings = await draft.settings();
  if (!draft.isSide()) return isGate && hasRemote(settings) ? findUnfetched(draft, settings) : [];
  const findings: Finding[] = [];
  if (isGate && (await draft.head()).branch === undefined) {
    const message =
      "HEAD is detached and is not the tip of one branch, so margin cannot tell which branch's threads to check";
    findings.push({ code: "unknown-branch", level: "error", message, hint: "Name the branch in MARGIN_BRANCH." });
  }
  if (!hasRemote(settings)) return findings;
  const state = await (isGate
    ? readLatestState(workspace, settings)
    : readRemoteState(workspace, settings, { fetch: false }));
  const isBlind = !state.isFresh && (state.tip ?? state.synced) === undefined && state.elsewhere.length === 0;
  if (isGate && isBlind) findings.push(notFetched(state.remote));
  const damage = findDamage(state, readUnsent(workspace));
  if (damage) {
    const { message, hint } = damage;
    findings.push({ code: "damaged-side-branch", level: isGate ? "error" : "warning", message, hint });
  }
  return findings;
}

/** The remote is asked only by a clone that may have missed the branch: a shallow or narrow one, or one with no comments. */
async function findUnfetched({ workspace }: Draft, settings: Settings): Promise<Finding[]> {
  if (readSideChoice(sideStore(workspace)) === false) return [];
  const hasOwnLogs = existsSync(join(workspace.root, CONFIG_FILE));
  const { fetched } = readSideTips(workspace);
  for (const remote of sideRemotes(settings)) {
    if (fetched.has(remote) && !hasOwnLogs) {
      const message = `${remote}/${SIDE_BRANCH} holds something other than margin's comments`;
      return [
        {
          code: "damaged-side-branch",
          level: "error",
          message,
          hint: "Run `margin recover` in a clone that has them.",
        },
      ];
    }
    const isWhole = fetchesAllBranches(settings, remote) && !isShallow(workspace);
    if (fetched.has(remote) || (isWhole && hasOwnLogs)) continue;
    const exists = remoteHasSideBranch(workspace.git, remote);
    if (exists) return [notFetched(remote)];
    if (exists === undefined && !isWhole && !hasOwnLogs) {
      const message = `this clone has no comments, and ${remote} cannot be asked whether it has ${SIDE_BRANCH}`;
      return [{ ...notFetched(remote), level: "warning", message }];
    }
  }
  return [];
}

function notFetched(remote: string): Finding {
  return {
    code: "side-not-fetched",
    level: "error",
    message: `the comments are on ${remote}'s branch ${SIDE_BRANCH}, which this clone has not fetched`,
    hint: `Run \`git fetch ${remote} +${SIDE_BRANCH}:${trackingRef(remote)}\` first.`,
  };
}
