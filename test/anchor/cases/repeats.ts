import { blocks } from "./pages.ts";

const NEW = "This page is kept for readers who install by hand.";
const STEP = "Download the archive, «check its signature» and unpack it anywhere on your path.";
const TWIN = STEP.replace(/[«»]/g, "");
const FILLER = "Nothing in this sentence tells one copy from the next, however far it is read. ".repeat(4);
const LONG = `${FILLER}${STEP} ${FILLER}`.trim();
const LONG_TWIN = LONG.replace(/[«»]/g, "");

const ROW = "| pending | none | to be decided |";
const table = (...rows) => ["| State | Owner | Note |", "|---|---|---|", ...rows].join("\n");
const same = (count, chosen, row = `«${ROW}»`) =>
  Array.from({ length: count }, (_, index) => (index === chosen ? row : ROW));
const CELL = "| pending | «none» | to be decided |";
const LINES = { lines: true };

export const REPEAT_CASES = [
  [
    "the second of two in a sentence",
    "exact",
    "One cat chased another «cat» home.",
    blocks(NEW, "One cat chased another «cat» home."),
  ],
  ["the first of two replaced", "changed", "One «cat» chased another cat home.", "One «dog» chased another cat home."],
  [
    "the second of two replaced",
    "changed",
    "Set the port, then open the «port» in the firewall.",
    "Set the port, then open the «socket» in the firewall.",
  ],
  [
    "the last word of two replaced",
    "changed",
    "The cache is fast, so use the «cache»",
    "The cache is fast, so use the «index»",
  ],
  ["one of two removed", "orphaned", "It is very, «very» slow on old disks.", "It is very slow on old disks."],
  [
    "one of two removed with its clause",
    "orphaned",
    "Start the server and then stop «the server» again.",
    "Start the server.",
  ],
  [
    "a copy added elsewhere",
    "exact",
    blocks("## Linux", STEP, "Done."),
    blocks("## BSD", TWIN, "Next.", "## Linux", STEP, "Done."),
  ],
  ["a copy added, context and all", "orphaned", "a «cat» sat", "a cat sat\n\na cat sat"],
  [
    "a long paragraph copied",
    "exact",
    blocks("## Linux", `${NEW} ${STEP}`, NEW.toUpperCase()),
    blocks("## Linux", `${NEW} ${STEP}`, NEW.toUpperCase(), "## BSD", `${NEW} ${TWIN}`),
  ],

  [
    "twins, shifted",
    "exact",
    blocks("## Linux", TWIN, "## macOS", STEP),
    blocks(NEW, "## Linux", TWIN, "## macOS", STEP),
  ],
  [
    "twins, their sections swapped",
    "exact",
    blocks("## Linux", TWIN, "## macOS", STEP),
    blocks("## macOS", STEP, "## Linux", TWIN),
  ],
  ["twins, the other deleted", "exact", blocks("## Linux", TWIN, "## macOS", STEP), blocks("## macOS", STEP)],
  [
    "twins, this one deleted",
    "orphaned",
    blocks("## Linux", TWIN, "## macOS", STEP, "## Usage"),
    blocks("## Linux", TWIN, "## Usage"),
  ],
  [
    "twins, this one edited",
    "changed",
    blocks("## Linux", TWIN, "## macOS", STEP),
    blocks("## Linux", TWIN, "## macOS", STEP.replace("its", "the")),
  ],
  [
    "long twins, swapped",
    "exact",
    blocks("## Linux", LONG_TWIN, "## macOS", LONG),
    blocks("## macOS", LONG, "## Linux", LONG_TWIN),
  ],
  ["long twins, the other deleted", "exact", blocks("## Linux", LONG_TWIN, "## macOS", LONG), blocks("## macOS", LONG)],
  [
    "long twins, this one deleted",
    "orphaned",
    blocks("## Linux", LONG_TWIN, "## macOS", LONG),
    blocks("## Linux", LONG_TWIN),
  ],
  [
    "long twins, this one edited",
    "changed",
    blocks("## Linux", LONG_TWIN, "## macOS", LONG),
    blocks("## Linux", LONG_TWIN, "## macOS", LONG.replace("its", "the")),
  ],
  [
    "near twins, this one deleted",
    "orphaned",
    blocks(`On Linux: ${TWIN}`, NEW, `On macOS: ${STEP}`),
    blocks(`On Linux: ${TWIN}`, NEW),
  ],
  [
    "near twins that differ in the quote",
    "orphaned",
    blocks(
      "«Set the read timeout to thirty seconds or more.»",
      "Set the write timeout to thirty seconds or more.",
      NEW,
    ),
    blocks("Set the write timeout to thirty seconds or more.", NEW),
  ],

  ["identical rows, shifted", "exact", blocks(table(...same(5, 2))), blocks(NEW, table(...same(5, 2))), LINES],
  [
    "identical rows, a cell",
    "exact",
    blocks("# Plan", table(...same(5, 3, CELL))),
    blocks("# Plan", NEW, table(...same(5, 3, CELL)), NEW),
  ],
  [
    "sixty identical rows, shifted",
    "exact",
    blocks(table(...same(60, 30))),
    blocks(NEW, table(...same(60, 30))),
    LINES,
  ],
  ["sixty identical rows, one fewer", "orphaned", blocks(table(...same(60, 30))), blocks(table(...same(59))), LINES],
  [
    "identical rows, one fewer",
    "orphaned",
    blocks(NEW, table(...same(4, 1)), TWIN),
    blocks(NEW, table(...same(3)), TWIN),
    LINES,
  ],
  [
    "identical rows, another row put first",
    "exact",
    blocks(table(...same(3, 1)), NEW),
    blocks(table("| done | Ada | shipped |", ...same(3, 1)), NEW),
    LINES,
  ],
  [
    "identical rows, another row put last",
    "exact",
    blocks(NEW, table(...same(3, 1))),
    blocks(NEW, table(...same(3, 1), "| done | Ada | shipped |")),
    LINES,
  ],
  [
    "identical rows, this one edited",
    "changed",
    blocks(table(...same(3, 1)), NEW),
    blocks(table(...same(3, 1, "«| pending | Ada | to be decided |»")), NEW),
    LINES,
  ],
  [
    "identical rows, padded by a formatter",
    "exact",
    table(...same(3, 1, CELL)),
    table(...same(3, 1, CELL)).replaceAll(" |", "    |"),
  ],
  [
    "like rows, sorted",
    "exact",
    table("| tar | yes | no |", "| zip | «yes» | no |", "| rar | yes | no |"),
    table("| rar | yes | no |", "| tar | yes | no |", "| zip | «yes» | no |"),
  ],
  [
    "like rows, this one deleted",
    "orphaned",
    table("| tar | yes | no |", "| zip | «yes» | no |", "| rar | yes | no |"),
    table("| tar | yes | no |", "| rar | yes | no |"),
  ],
  [
    "deleted in a page that is laid out anew, while a copy gains some of its context",
    "orphaned",
    blocks(
      "# Errors",
      "The upload timed out after a while (reported by the gateway)",
      "The whole form was not sent in one piece («reported by the gateway»)",
    ),
    blocks("Codes", "- 7: The upload timed out, sent in one piece (reported by the gateway)\n- 8: Try later"),
  ],
];
