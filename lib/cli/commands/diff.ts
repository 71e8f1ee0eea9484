import { type DiffInput, diff } from "../../core/operations/diff.ts";
import { perform } from "../../core/operations/operation.ts";
import { type Display, readDisplay, runPager } from "../../core/pager.ts";
import type { Command } from "../command.ts";
import { diffAsStat, diffAsText } from "../text/diff.ts";
import type { Palette } from "../text/diff-lines.ts";
import type { Style } from "../text/style.ts";

interface DiffFlags extends DiffInput {
  color?: Display["colour"];
  noPager?: boolean;
  stat?: boolean;
}

const command: Command<DiffFlags> = {
  name: diff.name,
  summary: diff.summary,
  details:
    "The two numbers before each line are those that `margin add` takes as --old-line and --new-line. " +
    "The pager and the colours follow git's settings for `git diff`.",
  fields: {
    ...diff.fields,
    stat: { type: "boolean", describe: "Only a line for each file" },
    color: { type: "string", choices: ["auto", "always", "never"], describe: "When to use colour [default: as git]" },
    noPager: { type: "boolean", describe: "Print without a pager" },
  },
  positionals: ["range", "path"],
  examples: [
    ["margin diff", "This branch, uncommitted work included"],
    ["margin diff --since-review", "What the author changed since you looked"],
    ["margin diff --ref origin/topic", "Someone else's branch, without a checkout"],
    ["margin diff main..origin/topic src/", "One folder of it, against a base that you name"],
  ],
  async run(session, { color, noPager, stat, ...input }): Promise<number> {
    const workspace = await session.workspace();
    const result = await perform(workspace, diff, input);
    if (session.format === "json") {
      await session.printJson(result);
      return 0;
    }
    const { env } = session.terminal;
    const { pager, colour, colours } = await readDisplay(
      workspace,
      env,
      !noPager && session.terminal.stdout().isTTY === true,
    );
    session.colour = color ?? colour;
    const text = (stat ? diffAsStat : diffAsText)(result, session, paletteOf(session.style, colours));
    if (pager !== undefined) session.clearProgress();
    if (pager === undefined || !runPager(workspace, env, pager, `${text}\n`)) await session.print(text);
    return 0;
  },
};

function paletteOf(style: Style, colours: Display["colours"]): Palette {
  const isPlain = style.bold("") === "";
  const own = (code: string | undefined): Palette["old"] | undefined =>
    code === undefined || isPlain ? undefined : (text) => `${code}${text}\u001b[m`;
  return {
    style,
    old: own(colours.old) ?? style.red,
    new: own(colours.new) ?? style.green,
    frag: own(colours.frag) ?? style.cyan,
    meta: own(colours.meta) ?? style.bold,
  };
}

export default command;
