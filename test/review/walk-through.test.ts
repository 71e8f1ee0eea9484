import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runPage } from "../support/console-page.ts";
import { BO, createRepo, PROJECT } from "../support/sandbox.ts";

const RETRIES = "# Retries\n\nA failed request is tried again after five seconds.\n\nPayments are never retried.\n";
const SECTIONS = readFileSync(join(PROJECT, "docs/guides/review.md"), "utf8").split(/^## /m);

test.each(["With comments beside the branch", "With comments on the branch"])(
  "%s: docs/guides/review.md is true",
  (title) => {
    const ada = createRepo({ "docs/retries.md": RETRIES });
    const bo = ada.remote().clone("bo");
    bo.git("config", "user.name", BO.name);
    bo.git("config", "user.email", BO.id);
    const section = SECTIONS.find((one) => one.startsWith(title));
    expect(runPage(section, { ada, bo })).toBeGreaterThan(20);
  },
);
