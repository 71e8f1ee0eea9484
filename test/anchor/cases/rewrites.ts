import { blocks, INTRO, OUTRO, page } from "./pages.ts";

const lines = (...parts) => `${parts.join("\n")}\n`;
const FIRST = "Every chunk carries a checksum of its own contents.";
const VAGUE = "«Things are retried when it seems sensible.»";
const CLEAR = "«After a timeout the client waits two seconds, five times at most.»";
const LAST = "The archive joins the chunks once the final one has arrived.";
const RUST = { path: "a.rs", lines: true };
const call = (...middle) =>
  lines("let tree = merge_commit_trees(", "    store.clone(),", ...middle, "    &parents,", ")?;");

export const REWRITE_CASES = [
  ["a sentence between two others", "changed", page(`${FIRST} ${VAGUE} ${LAST}`), page(`${FIRST} ${CLEAR} ${LAST}`)],
  ["the first sentence", "changed", page(`${VAGUE} ${LAST}`), page(`${CLEAR} ${LAST}`)],
  [
    "a sentence, and a word of the one before",
    "changed",
    page(`${FIRST} ${VAGUE} ${LAST}`),
    page(`${FIRST.replace("contents", "bytes")} ${CLEAR} ${LAST}`),
  ],
  ["a paragraph, with text added above", "changed", page(VAGUE), blocks(LAST, page(CLEAR))],
  ["the last paragraph", "changed", blocks(INTRO, VAGUE), blocks(INTRO, CLEAR)],
  [
    "the whole paragraph around a sentence",
    "changed",
    page(`${FIRST} ${VAGUE} ${LAST}`),
    page("«Damaged pieces get sent anew. Nobody needs to step in.»"),
  ],
  [
    "a paragraph that became two",
    "changed",
    page(VAGUE),
    page("«A timeout leads to another attempt.\n\nAny other error is final.»"),
  ],
  [
    "a paragraph, between neighbours that were re-wrapped",
    "changed",
    page(VAGUE),
    page(CLEAR).replace("archive in", "archive\nin").replace("error, so", "error,\nso"),
  ],
  [
    "a paragraph, and a word of its neighbour",
    "changed",
    page(VAGUE),
    page(CLEAR).replace("one megabyte", "two megabytes"),
  ],
  [
    "an item of a list",
    "changed",
    page(`- ${FIRST}\n- ${VAGUE}\n- ${LAST}`),
    page(`- ${FIRST}\n- ${CLEAR}\n- ${LAST}`),
  ],
  [
    "a cell of a table",
    "changed",
    page("| Flag | Effect |\n|---|---|\n| fast | «does things» |\n| slow | waits |"),
    page("| Flag | Effect |\n|---|---|\n| fast | «skips the checksum» |\n| slow | waits |"),
  ],
  [
    "a Chinese sentence",
    "changed",
    page("每一块都带有校验和。«必要时会再试一下。»最后由服务器合并。"),
    page("每一块都带有校验和。«超时后客户端等待两秒，至多五次。»最后由服务器合并。"),
  ],
  ["an argument", "changed", call("«    &repo,»"), call("«    repo,»"), RUST],
  ["two lines that became one", "changed", call("«    depth,", "    limit,»"), call("«    &options,»"), RUST],
  [
    "a line that became one with its neighbour",
    "changed",
    call("    depth,", "«    limit,»"),
    call("«    &options,»"),
    { ...RUST, needsHistory: true },
  ],

  ["a sentence deleted", "orphaned", page(`${FIRST}\n${VAGUE}\n${LAST}`), page(`${FIRST}\n‸${LAST}`)],
  ["a paragraph deleted", "orphaned", page(VAGUE), page().replace(OUTRO, "‸$&")],
  ["the last paragraph deleted", "orphaned", page().concat("\n", VAGUE), page().replace(OUTRO, "‸$&")],
  [
    "a paragraph deleted, and its neighbour edited",
    "orphaned",
    page(FIRST, VAGUE),
    page(FIRST.replace("contents", "bytes")).replace(OUTRO, "‸$&"),
  ],
  ["deleted, and a new section follows", "orphaned", page(VAGUE), page("‸## Checksums", FIRST)],
  ["deleted, and a paragraph moved into its place", "orphaned", blocks(page(VAGUE), LAST), page(LAST)],
  ["deleted with its section", "orphaned", page("## Retries", FIRST, VAGUE, LAST, "## Output"), page("‸## Output")],
  ["an argument deleted", "orphaned", call("«    &repo,»"), call().replace("&parents", "‸$&"), RUST],
  ["the whole document replaced", "orphaned", blocks(INTRO, VAGUE, OUTRO), blocks(FIRST, LAST)],
  [
    "deleted, and far more put in its place",
    "orphaned",
    page(VAGUE),
    page(...Array.from({ length: 30 }, (_, step) => `Step ${step} opens port ${8000 + step} for the mirror.`)),
  ],
];

const fn = (name, ...body) => lines(`fn ${name}() {`, ...body.map((line) => line.replace(/^«?/, "$&    ")), "}");
const closed = (code) => code.replace(/^}/m, "«}»");
const LOAD = fn("load_settings", "let text = read_file(path);", "parse(text)");
const SAVE = fn("save_settings", "let text = serialise(settings);", "write_file(path, text)");
const STEPS = Array.from({ length: 20 }, (_, step) => `run_step(${step});`);

export const WEAK_LINE_CASES = [
  [
    "a brace, the whole body rewritten",
    "exact",
    blocks(closed(LOAD), SAVE),
    blocks(closed(fn("load_settings", "Config::default()")), SAVE),
  ],
  [
    "a brace, a long body wrapped in a condition",
    "exact",
    blocks(closed(fn("migrate", ...STEPS)), SAVE),
    blocks(closed(fn("migrate", "if is_old {", ...STEPS.map((step) => `    ${step}`), "}")), SAVE),
  ],
  [
    "a brace, the last lines split off into a function",
    "exact",
    blocks(closed(LOAD), SAVE),
    blocks(
      closed(fn("load_settings", "let text = read_file(path);", "decode(text)")),
      fn("decode", "parse(text)"),
      SAVE,
    ),
  ],
  [
    "a brace, a like block put after its own",
    "exact",
    fn("check", "if name.is_empty() {", "    return None;", "«}»", "lookup(name)"),
    fn(
      "check",
      "if name.is_empty() {",
      "    return None;",
      "«}»",
      "if hidden {",
      "    return None;",
      "}",
      "lookup(name)",
    ),
  ],
  [
    "a repeated line between two that changed",
    "exact",
    blocks(
      fn("one", "open(a)", "    .unwrap();"),
      fn("two", "open(b)", "«    .unwrap();»", "close(b)", "    .unwrap();"),
    ),
    blocks(
      fn("one", "open(a)", "    .unwrap();"),
      fn("two", "create(c)", "«    .unwrap();»", "drop(c)", "    .unwrap();"),
    ),
  ],
  [
    "a brace, its long function deleted",
    "orphaned",
    blocks(LOAD, closed(fn("migrate", ...STEPS)), SAVE),
    blocks(LOAD, SAVE),
  ],
  [
    "a signature deleted, and the next one is alike",
    "orphaned",
    lines(
      "impl Backend for Memory {",
      "«    fn as_any(&self) -> &dyn Any {»",
      "        self",
      "    }",
      "",
      "    fn name(&self) -> &str {",
      "        NAME",
      "    }",
      "}",
    ),
    lines("impl Backend for Memory {", "‸    fn name(&self) -> &str {", "        NAME", "    }", "}"),
  ],
  [
    "a line deleted with its function, and the function before is alike and was renamed",
    "orphaned",
    blocks(
      fn(
        "newest_date",
        "if self.entries.is_empty() {",
        "    return Date::MIN;",
        "}",
        "self.entries.last().unwrap().header.date()",
      ),
      fn(
        "newest_stamp",
        "if self.entries.is_empty() {",
        "    return 0;",
        "}",
        "«self.entries.last().unwrap().header.unix_stamp()»",
      ),
      SAVE,
    ),
    blocks(
      fn(
        "latest",
        "if self.entries.is_empty() {",
        "    return Date::MIN;",
        "}",
        "self.entries.last().unwrap().header.date()",
      ),
      SAVE,
    ),
  ],
];
