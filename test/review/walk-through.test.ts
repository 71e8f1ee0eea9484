import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runPage } from "../support/console-page.ts";
import { BO, createRepo, PROJECT } from "../support/sandbox.ts";

const RETRIES = "# Retries\n\nA failed request is tried again after five seconds.\n\nPayments are never retried.\n";
const readGuide = (name: string) => readFileSync(join(PROJECT, "docs/guides", name), "utf8");

function createTeam() {
  const ada = createRepo({ "docs/retries.md": RETRIES });
  const remote = ada.remote();
  const bo = remote.clone("bo");
  bo.git("config", "user.name", BO.name);
  bo.git("config", "user.email", BO.id);
  return { remote, people: { ada, bo } };
}

test.each(["review.md", "comments-on-the-branch.md"])("docs/guides/%s is true", (name) => {
  expect(runPage(readGuide(name), createTeam().people)).toBeGreaterThan(20);
});

test("docs/guides/first-comments.md is true where main is protected", () => {
  const { remote, people } = createTeam();
  remote.write("hooks/update", '#!/bin/sh\ntest "$1" != refs/heads/main\n');
  chmodSync(remote.path("hooks/update"), 0o755);
  expect(runPage(readGuide("first-comments.md"), people)).toBeGreaterThan(15);
});
