import { placeForForge } from "../../core/checks/places.ts";
import { type CheckInput, type CheckResult, check } from "../../core/operations/check.ts";
import { list } from "../../core/operations/list.ts";
import { perform } from "../../core/operations/operation.ts";
import type { Command } from "../command.ts";
import type { Session } from "../session.ts";
import { ANNOTATION_FORMATS, toAnnotations } from "../text/annotations.ts";
import { count } from "../text/phrases.ts";
import { printableLine } from "../text/style.ts";

const FOUND_SOMETHING = 4;

const command: Command<CheckInput> = {
  name: check.name,
  summary: check.summary,
  fields: check.fields,
  details: "Exits with 4 if it finds an error. The formats github, rdjsonl and sarif also show every open thread.",
  formats: ["text", "json", ...Object.keys(ANNOTATION_FORMATS)],
  examples: [
    ["margin check --fix", "Tidy the logs after a conflict"],
    ["margin check --base origin/main --fail-on request --scope branch", "Fail while this branch has open requests"],
    ["margin check --base origin/main --require-approvals 1 --signers .signers", "Fail without a signed approval"],
  ],
  async run(session, input): Promise<number> {
    const workspace = await session.workspace();
    const result = await perform(workspace, check, input);
    const annotate = ANNOTATION_FORMATS[session.format];
    if (annotate) {
      const threads = await perform({ ...workspace, warn: () => {} }, list, {});
      const { findings, fallback } = placeForForge(workspace, result.findings);
      await session.print(annotate(toAnnotations(findings, threads), fallback));
    } else if (session.format === "json") await session.printJson(result);
    else await printFindings(result, session);
    return result.ok ? 0 : FOUND_SOMETHING;
  },
};

async function printFindings({ findings, fixed }: CheckResult, session: Session): Promise<void> {
  const { red, yellow, cyan } = session.style;
  const from = (path: string): string => printableLine(session.pathFromHere(path));
  const lines = findings.map(({ level, path, line, message }) => {
    const where = path === undefined ? "" : `${cyan(line === undefined ? from(path) : `${from(path)}:${line}`)}: `;
    return `${where}${(level === "error" ? red : yellow)(level)}: ${printableLine(message)}`;
  });
  const errors = findings.filter(({ level }) => level === "error").length;
  const total = errors === 0 ? "No errors." : `${count(errors, "error")}.`;
  await session.print([...fixed.map((path) => `Fixed ${from(path)}`), ...lines, total].join("\n"));
  for (const hint of new Set(findings.flatMap((finding) => finding.hint ?? []))) session.hint(hint);
}

export default command;
