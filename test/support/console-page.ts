// Runs the console blocks of a page of the manual, in which each command is written as `name$ command`.
import { chmodSync } from "node:fs";
import { delimiter } from "node:path";
import { expect } from "vitest";
import { MARGIN, type Repo } from "./sandbox.ts";

/** The page's ids and commits, which all have a digit. */
const SAMPLE_ID = /\b(?=[a-z]*\d)[a-z0-9]{8}\b/g;

function stepsOf(page: string) {
  const script = [...page.matchAll(/^```console\n(.*?)^```$/gms)].map((block) => block[1]).join("");
  return script.split(/^(?=\w+\$ )/m).map((step) => {
    const [, who, command, output, code = "0"] = /^(\w+)\$ (.*?)\n(.*?)(?:\(exit (\d)\)\n)?$/s.exec(step);
    return { who, command, output, code: Number(code) };
  });
}

const steady = (text: string) =>
  text.replace(/\d{4}-\d\d-\d\d \d\d:\d\d|just now|\d+ minutes? ago/g, "<time>").replace(/[ \t]+$/gm, "");

/** Holds each command to the output that the page shows for it, if any. Gives the number of commands. */
export function runPage(page: string, people: Record<string, Repo>, { withStderr = false } = {}): number {
  const [{ sandbox }] = Object.values(people);
  const bin = sandbox.folder("bin", { margin: `#!/bin/sh\nexec node '${MARGIN}' "$@"${withStderr ? " 2>&1" : ""}\n` });
  chmodSync(bin.path("margin"), 0o755);
  const env = { PATH: bin.dir + delimiter + sandbox.env.PATH };

  const realIds = new Map<string, string>();
  const withRealIds = (text: string) => text.replace(SAMPLE_ID, (sample) => realIds.get(sample) ?? sample);
  const steps = stepsOf(page);
  for (const { who, command, output, code } of steps) {
    const run = people[who].run("sh", ["-c", withRealIds(command)], { env });
    expect(run.code, `${command}\n${run.stdout}${run.stderr}`).toBe(code);
    if (output === "") continue;
    const [shown, printed] = [steady(output), steady(run.stdout)];
    for (const { 0: sample, index } of shown.matchAll(SAMPLE_ID))
      if (!realIds.has(sample)) realIds.set(sample, printed.slice(index, index + sample.length));
    expect(printed, command).toBe(withRealIds(shown));
  }
  return steps.length;
}
