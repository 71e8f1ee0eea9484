import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { BO, createRepo, MARGIN, PROJECT } from "../support/sandbox.ts";

const RETRIES = "# Retries\n\nA failed request is tried again after five seconds.\n\nPayments are never retried.\n";
/** The page's ids and commits, which all have a digit. */
const SAMPLE_ID = /\b(?=[a-z]*\d)[a-z0-9]{8}\b/g;

/** Each `name$ command` in the page's console blocks, with the output that is shown for it. */
function stepsOf(page: string) {
  const script = [...page.matchAll(/^```console\n(.*?)^```$/gms)].map((block) => block[1]).join("");
  return script.split(/^(?=\w+\$ )/m).map((step) => {
    const [, who, command, output] = /^(\w+)\$ (.*?)\n(.*)$/s.exec(step);
    return { who, command, output };
  });
}

const steady = (text: string) =>
  text.replace(/\d{4}-\d\d-\d\d \d\d:\d\d|just now|\d+ minutes? ago/g, "<time>").replace(/[ \t]+$/gm, "");

const SECTIONS = readFileSync(join(PROJECT, "docs/review.md"), "utf8").split(/^## /m);

test.each(["With comments beside the branch", "With comments on the branch"])("%s: docs/review.md is true", (title) => {
  const ada = createRepo({ "docs/retries.md": RETRIES });
  const bo = ada.remote().clone("bo");
  bo.git("config", "user.name", BO.name);
  bo.git("config", "user.email", BO.id);
  const bin = ada.sandbox.folder("bin", { margin: `#!/bin/sh\nexec node '${MARGIN}' "$@"\n` });
  chmodSync(bin.path("margin"), 0o755);
  const env = { PATH: bin.dir + delimiter + ada.sandbox.env.PATH };

  const realIds = new Map<string, string>();
  const withRealIds = (text: string) => text.replace(SAMPLE_ID, (sample) => realIds.get(sample) ?? sample);
  const steps = stepsOf(SECTIONS.find((section) => section.startsWith(title)));
  expect(steps.length).toBeGreaterThan(20);
  for (const { who, command, output } of steps) {
    const run = { ada, bo }[who].run("sh", ["-c", withRealIds(command)], { env });
    expect(run.code, `${command}\n${run.stdout}${run.stderr}`).toBe(0);
    if (output === "") continue;
    const [shown, printed] = [steady(output), steady(run.stdout)];
    for (const { 0: sample, index } of shown.matchAll(SAMPLE_ID))
      if (!realIds.has(sample)) realIds.set(sample, printed.slice(index, index + sample.length));
    expect(printed, command).toBe(withRealIds(shown));
  }
});
