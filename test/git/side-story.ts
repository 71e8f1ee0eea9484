import { createRepo } from "../support/sandbox.ts";
import { comment, GUIDE } from "./story.ts";

export const sync = async (repo, input = {}) => (await repo.open()).sync(input);

/** Ada has published one comment on `main` in the side layout, and Bo has cloned after that. */
export async function startSide({ cloneFlags = [], before = async (_repo) => {} } = {}) {
  const ada = createRepo(GUIDE);
  const remote = ada.remote();
  await before(ada);
  await (await ada.open()).init({ layout: "side" });
  const base = await comment(ada, "base");
  await sync(ada);
  return { ada, remote, base, bo: remote.clone("bo", ...cloneFlags) };
}

export function startTopic(repo, name = "topic") {
  repo.git("switch", "--quiet", "--create", name);
  repo.write(`${name}.md`, `# Plan\n\nRetry three times on ${name}.\n`);
  repo.commit(name);
}
