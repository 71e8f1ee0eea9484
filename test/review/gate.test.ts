import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ADA, BO, type Repo, succeeded } from "../support/sandbox.ts";
import { cli } from "../support/terminal.ts";
import { CY, LAYOUTS, onMain, replaceIn, topic } from "./rounds.ts";

const LOG = ".comments/logs/.comments/topic.jsonl";

async function gate(margin, input = {}) {
  const { ok, findings } = await margin.check({ base: "main", requireApprovals: 1, ...input });
  return ok ? "open" : findings.map(({ message }) => message).join("\n");
}

/** Makes a key, and gives its line for an allowed-signers file. */
function keyFor(repo: Repo, { id, name }): string {
  const path = join(repo.sandbox.home, name);
  succeeded(repo.run("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", path]));
  return `${id} ${readFileSync(`${path}.pub`, "utf8")}`;
}

function signingAs(repo: Repo, author, key = author.name) {
  return repo.open({
    author,
    env: { GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: "user.signingkey", GIT_CONFIG_VALUE_0: `~/${key}` },
  });
}

async function signedTopic(layout = "single") {
  const { repo, ada } = await topic(layout);
  onMain(repo, () => repo.write("signers", [ADA, BO, CY].map((person) => keyFor(repo, person)).join("")));
  return {
    repo,
    ada,
    bo: await signingAs(repo, BO),
    signed: (input = {}) => gate(ada, { signers: "signers", ...input }),
  };
}

describe.each(LAYOUTS)("in the %s layout", (layout) => {
  test("the gate counts fresh approvals by others, and a request for changes shuts it", async () => {
    const { repo, ada, bo, cy } = await topic(layout);
    await ada.approve();
    expect(await gate(ada)).toMatch(/ada@example.com does not count: they wrote.*\n.*0 of 1/);
    await bo.approve();
    expect(await gate(ada)).toBe("open");
    expect(await gate(ada, { requireApprovals: 2 })).toMatch(/1 of 2/);
    await cy.requestChanges({ body: "No." });
    replaceIn(repo, "a.txt", "ten", "ten ");
    repo.commit();
    expect(await gate(ada)).toMatch(
      /bo@example.com does not count: the change differs.*\ncy@example.com has requested changes: No\./,
    );
    await bo.approve();
    expect((await cli(repo, ["check", "--base", "main", "--require-approvals", "1"])).code).toBe(4);
    await cy.requestChanges({ withdraw: true });
    repo.git("switch", "--quiet", "--detach");
    expect(await gate(ada)).toBe("open");
  });

  test("under signers, a claimed name neither approves nor lifts a request for changes", async () => {
    const { repo, ada, bo, signed } = await signedTopic(layout);
    const forgers = [await repo.open({ author: BO }), await signingAs(repo, BO, "Ada")];
    await bo.requestChanges({ body: "No." });
    for (const forger of forgers) {
      await forger.approve();
      expect(await gate(ada)).toBe("open");
      expect(await signed()).toMatch(/not signed by a key.*\n.*requested changes/);
    }
    await bo.approve();
    expect(await signed()).toBe("open");
    expect((await ada.review({ signers: "signers" })).verdicts).toMatchObject([{ author: BO, verified: true }]);

    await forgers[0].approve({ withdraw: true });
    expect(await ada.check({ base: "main", requireApprovals: 1, signers: "signers" })).toMatchObject({
      ok: true,
      findings: [{ code: "uncounted-verdict", message: expect.stringContaining("the withdrawal by bo@example.com") }],
    });
  });

  test("the scope is what the branch opened, reopened or touches", async () => {
    const { repo, ada, bo } = await topic(layout);
    const failing = async (scope?: string) =>
      (await ada.check({ base: "main", failOn: "request", scope })).findings.map(({ id }) => id).sort();
    const request = async (line: number) =>
      (await bo.add({ document: "a.txt", line, kind: "request", body: "Hm." })).id;
    repo.git("switch", "--quiet", "main");
    const [touched, far, closed] = [await request(10), await request(30), await request(35)];
    await bo.resolve({ id: closed });
    if (layout !== "side") repo.commit();
    repo.git("switch", "--quiet", "topic");
    repo.git("rebase", "--quiet", "main");
    expect(await failing("branch")).toEqual([touched]);
    await bo.reopen({ id: closed });
    const opened = await request(20);
    expect(await failing("branch")).toEqual([touched, closed, opened].sort());
    expect(await failing()).toContain(far);
  });
});

test("an altered or copied verdict does not verify", async () => {
  const { repo, ada, bo, signed } = await signedTopic();
  await bo.approve();
  const original = JSON.parse(repo.read(LOG));
  const withLog = async (event) => {
    repo.write(LOG, `${JSON.stringify(event)}\n`);
    return signed();
  };
  expect(await withLog({ ...original, by: CY })).toMatch(/not signed/);
  expect(await withLog({ ...original, body: "Great!" })).toMatch(/not signed/);
  expect(await withLog(original)).toBe("open");

  repo.append("b.txt", "backdoor\n");
  repo.git("commit", "--quiet", "--message", "More", "b.txt");
  await ada.approve();
  const own = JSON.parse(repo.read(LOG).split("\n")[1]);
  expect(await withLog(original)).toMatch(/change differs/);
  expect(await withLog({ ...original, change: own.change, files: own.files })).toMatch(/not signed/);
  expect(await withLog({ ...own, by: BO, signature: original.signature })).toMatch(/not signed/);
});

test("a signer cannot make another's request for changes look like an earlier branch's", async () => {
  const { repo, bo, signed } = await signedTopic();
  await bo.requestChanges({ body: "No." });
  repo.git("commit", "--quiet", "--amend", "--message", "Reworded");
  await (await signingAs(repo, CY)).approve();
  // Her own verdict saw Bo's, and is on a commit of a branch of that name which the base then takes in.
  const tip = repo.git("rev-parse", "HEAD");
  repo.git("reset", "--quiet", "--keep", "main");
  repo.append("b.txt", "harmless\n");
  repo.git("commit", "--quiet", "--message", "Harmless", "b.txt");
  await (await signingAs(repo, ADA)).approve();
  repo.git("branch", "--force", "main", "HEAD");
  repo.git("cherry-pick", tip);
  expect(await signed()).toMatch(/bo@example.com has requested changes/);
});

test("the branch cannot add a key, bring back a revoked one, or rename its author", async () => {
  const { repo, ada, bo, signed } = await signedTopic();
  repo.git("rebase", "--quiet", "main");
  const eve = { id: "eve@example.com", name: "Eve" };
  repo.append("signers", keyFor(repo, eve));
  repo.write(".mailmap", "Somebody <somebody@example.com> Ada <ada@example.com>\n");
  repo.commit();
  await (await signingAs(repo, eve)).approve();
  await (await signingAs(repo, { ...ADA, name: "A." }, "Ada")).approve();
  expect(await signed()).toMatch(
    /eve@example.com does not count: it is not signed.*\n.*ada@example.com does not count: they wrote/,
  );
  await bo.approve();
  expect(await signed()).toBe("open");
  onMain(repo, () => repo.write("signers", repo.read("signers").replace(/^bo@.*\n/m, "")));
  expect(await signed()).toMatch(/0 of 1/);
  await expect(ada.check({ base: "main", requireApprovals: 1, signers: ".mailmap" })).rejects.toMatchObject({
    code: 3,
  });
});

test("one key is one person, and code that is given away is still its committer's", async () => {
  const { repo, signed } = await signedTopic();
  onMain(repo, () => repo.write("signers", repo.read("signers").replace(ADA.id, `${ADA.id},ada@home.example`)));
  await (await signingAs(repo, { id: "ada@home.example", name: "Ada" })).approve();
  expect(await signed()).toMatch(/its key can also sign as ada@example.com/);
  repo.git("commit", "--quiet", "--amend", "--no-edit", "--author", "Zed <zed@example.com>");
  await (await signingAs(repo, ADA)).approve();
  expect(await signed()).toMatch(/they committed some/);
  repo.git("-c", "user.email=zed@example.com", "commit", "--quiet", "--amend", "--message", "Reworded");
  expect(await signed()).toMatch(/they committed some/);
});

test("taking a request for changes out of the log does not lift it", async () => {
  const { repo, ada, bo, cy } = await topic();
  await bo.approve();
  const before = repo.read(LOG);
  await cy.requestChanges({ body: "No." });
  repo.commit();
  repo.write(LOG, before);
  repo.commit();
  expect(await gate(ada)).toMatch(/requested changes/);
});

test("a co-author wrote the code; a reviewer who only comments or merges the base in did not", async () => {
  const { repo, ada, bo, cy } = await topic();
  repo.git("commit", "--quiet", "--amend", "--message", `Ten\n\nCo-authored-by: Cy <${CY.id}>`);
  await cy.approve();
  onMain(repo, () => replaceIn(repo, "a.txt", "line 12\n", "twelve\n"));
  repo.git("config", "user.email", BO.id);
  await bo.approve();
  repo.commit("Comments");
  repo.git("merge", "--quiet", "--no-edit", "main");
  expect(await gate(ada)).toBe("open");
  expect(await gate(ada, { requireApprovals: 2 })).toMatch(/cy@example.com does not count: they wrote/);
  repo.append("b.txt", "by Bo\n");
  repo.git("commit", "--quiet", "--all", "--amend", "--no-edit");
  await bo.approve();
  expect(await gate(ada)).toMatch(/bo@example.com does not count: they wrote/);
});

test("a key that cannot sign stops the verdict, and a key for GPG is left alone", async () => {
  const { repo, bo } = await topic();
  repo.git("config", "user.signingkey", "0123456789ABCDEF");
  await bo.approve();
  await expect((await signingAs(repo, BO, ".ssh/missing")).approve()).rejects.toThrow("could not sign");
  repo.git("config", "gpg.format", "ssh");
  await expect(bo.approve()).rejects.toMatchObject({ code: 1, message: expect.stringContaining("could not sign") });
  expect(repo.read(LOG).trim().split("\n")).toHaveLength(1);
});
