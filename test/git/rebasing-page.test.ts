import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runPage } from "../support/console-page.ts";
import { BO, createRepo, PROJECT } from "../support/sandbox.ts";
import { json } from "../support/terminal.ts";
import { bodies } from "./story.ts";

test("docs/guides/rebasing.md does what it says", async () => {
  const ada = createRepo({ "README.md": "# Service\n" });
  await json(ada, "init");
  ada.commit();
  const remote = ada.remote();
  ada.git("switch", "--quiet", "--create", "retries");
  ada.write("retries.md", "# Retries\n\nA request is tried again after five seconds.\n\nPayments are never retried.\n");
  ada.commit();
  ada.write("debug.log", "token\n");
  ada.commit();
  ada.git("push", "--quiet", "--set-upstream", "origin", "retries");
  const bo = remote.clone("bo", "--branch=retries", `--config=user.name=${BO.name}`, `--config=user.email=${BO.id}`);

  const page = readFileSync(join(PROJECT, "docs/guides/rebasing.md"), "utf8");
  expect(runPage(page, { ada, bo }, { withStderr: true })).toBeGreaterThan(20);
  expect(remote.git("log", "--name-only", "retries")).not.toContain("debug.log");
  for (const branch of ["revert-retries", "revert-by-button"]) {
    ada.git("switch", "--quiet", branch);
    expect([ada.exists("retries.md"), await bodies(ada)]).toEqual([false, ["And refunds?", "Why five?"]]);
  }
});
