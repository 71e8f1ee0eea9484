import { expect, test } from "vitest";
import { lines, topic } from "../review/rounds.ts";
import { BO } from "../support/sandbox.ts";
import { connect } from "./mcp-client.ts";

test.each(["single", "side"])(
  "an agent asks for a review and waits for the verdict, in the %s layout",
  async (layout) => {
    const { repo, bo } = await topic(layout);
    const { call } = await connect(repo, "--author-id", "agent:bot", "--author-name", "Bot");
    expect((await call("request_review", { reviewers: [BO.id] })).requests).toMatchObject([
      { author: { name: "Bot" } },
    ]);
    const { cursor } = await call("wait", { timeout: 0 });
    const waiting = call("wait", { after: cursor });
    await bo.requestChanges({ body: "Not yet." });
    expect((await waiting).events).toMatchObject([
      { type: "verdict", author: BO, verdict: "changes-requested", body: "Not yet.", branch: "topic" },
    ]);
    expect(await call("status")).toMatchObject({ requests: [], verdicts: [{ author: BO, stale: false }] });
  },
);

test("an agent finds a request, reads all of a long diff, and gives a verdict under its own name", async () => {
  const { repo, ada } = await topic();
  repo.write("long.txt", lines(2500));
  repo.commit();
  // The key is its person's, and would fail if it were tried.
  repo.git("config", "user.signingkey", "key::ssh-ed25519 AAAA");
  await ada.requestReview({ reviewers: "agent:bot" });
  const { call } = await connect(repo, "--author-id", "agent:bot", "--author-name", "Bot");
  expect((await call("inbox")).items).toMatchObject([{ reason: "review-requested", branch: "topic" }]);
  const pages = [await call("diff")];
  while (pages.at(-1).nextCursor) pages.push(await call("diff", { cursor: pages.at(-1).nextCursor }));
  const patch = pages.flatMap(({ files }) => files.map((file) => file.patch)).join("\n");
  expect(pages.length).toBeGreaterThan(1);
  expect(patch).toContain("10\t\t-line 10\n\t10\t+line ten");
  expect(patch.match(/\+line \d+/g)).toHaveLength(2500);
  await call("request_changes", { body: "Too long." });
  await call("approve", { fingerprint: pages[0].fingerprint });
  expect((await ada.review()).verdicts).toMatchObject([{ author: { id: "agent:bot" }, verdict: "approved" }]);
  expect((await call("inbox")).items).toEqual([]);
});
