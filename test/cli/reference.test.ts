import { expect, test } from "vitest";
import { commandOptions } from "../../lib/cli/arguments.ts";
import { loadGroups, usageOf } from "../../lib/cli/help.ts";
import { WRITER_FIELDS } from "../../lib/core/write/identity.ts";

const INTRODUCTION = `# Command reference

<!-- Generated from the commands' definitions. To update it: npx vitest run test/cli/reference.test.ts --update -->

[Using the command line](command-line.md) has what all commands share: \`-C\`, \`--json\`, names of documents, identity and
exit codes. Those marked *signed* also take \`--author-id\` with \`--author-name\`, and \`--run\`.`;

const asMarkdown = (text: string) =>
  text
    .replace(/[|<*]/g, "\\$&")
    .replace(/`[^`]*`|(?<![\w-])(--[a-z][\w-]*)/g, (all, bare) => (bare ? `\`${bare}\`` : all));
const flag = (name: string) => `\`${name.length === 1 ? "-" : "--"}${name}\``;

function section(command): string {
  const isSigned = Object.entries(WRITER_FIELDS).every(([name, field]) => command.fields[name] === field);
  const rows = Object.entries(commandOptions(command))
    .filter(([name]) => !isSigned || !["author-id", "author-name", "run"].includes(name))
    .map(
      ([name, { alias, describe, type }]) =>
        `| ${[name, ...alias].map(flag).join(", ")}${type === "boolean" ? "" : " *value*"} | ${asMarkdown(describe)} |`,
    );
  if (command.formats) rows.push(`| \`--format\` *value* | ${command.formats.join(", ")} |`);
  return [
    `### ${command.name}`,
    `\`${usageOf(command)}\`${isSigned ? " (*signed*)" : ""}`,
    asMarkdown([`${command.summary}.`, command.details].filter(Boolean).join(" ")),
    rows.length > 0 && ["| Flag | |", "|---|---|", ...rows].join("\n"),
    ["```sh", ...command.examples.flatMap(([line, what]) => [`# ${what}`, line]), "```"].join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}

test("the command reference is what the definitions say", async () => {
  const groups = await loadGroups();
  const link = ({ name }) => `[${name}](#${name.replace(" ", "-")})`;
  const contents = [
    "| Group | Commands |",
    "|---|---|",
    ...groups.map(({ title, commands }) => `| ${title} | ${commands.map(link).join(", ")} |`),
  ];
  const sections = groups.flatMap(({ title, commands }) => [`## ${title}`, ...commands.map(section)]);
  await expect(`${[INTRODUCTION, contents.join("\n"), ...sections].join("\n\n")}\n`).toMatchFileSnapshot(
    "../../docs/reference/commands.md",
  );
});
