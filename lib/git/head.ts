import type { Checkout } from "./discover.ts";

export interface Head {
  /** Missing before the first commit. */
  commit: string | undefined;
  /** Missing when HEAD is detached. */
  branch: string | undefined;
}

export async function readHead({ git }: Checkout): Promise<Head> {
  const answer = await git.ask(["rev-parse", "HEAD", "--symbolic-full-name", "HEAD", "--"]);
  const [commit, ref] = answer?.split("\n") ?? [undefined, await git.ask(["symbolic-ref", "--quiet", "HEAD"])];
  return { commit, branch: ref?.startsWith("refs/heads/") ? ref.slice("refs/heads/".length) : undefined };
}
