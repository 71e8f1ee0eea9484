import { blocks, INTRO, OUTRO, page } from "./pages.ts";

const OTHER = "Credentials come from the environment and are never stored on disk.";
const RETRY = "When a chunk fails, «the client waits two seconds and tries again», up to five times in all.";
const retry = (quote) => RETRY.replace(/«.*»/, quote);
const LINES = { lines: true };

const ZH = ["上传程序把每个文件分成若干小块，依次发送到归档服务器。", "进度信息会写入标准错误，方便脚本忽略这些内容。"];
const zh = (...middle) => blocks(ZH[0], ...middle, ZH[1]);
const ZH_RETRY = "如果某一块发送失败，«客户端会等待两秒后重试»，最多尝试五次。";
const JA = "送信に失敗した場合、«クライアントは二秒待ってから再試行します»。最大で五回まで繰り返します。";

export const PROSE_CASES = [
  [
    "the last words of a whole paragraph grow",
    "changed",
    blocks("# Ports", "«The server listens on port 8080.»"),
    blocks("# Ports", "«The server listens on port 9090 by default.»"),
  ],
  ["text inserted above", "exact", page(RETRY), page(OTHER, RETRY)],
  ["re-wrapped in a quotation", "exact", page(RETRY), page(`> ${RETRY.replaceAll("s ", "s\n> ")}`)],
  ["new markup", "exact", page(RETRY), page(retry("«the **client** waits [two seconds](t.md) and tries again»"))],
  ["moved", "exact", page(RETRY, OTHER), blocks(RETRY, "# Uploading", INTRO, OTHER, OUTRO)],
  ["split before the quote", "exact", page(RETRY), page(RETRY.replace(", «", ":\n\n«"))],
  ["split inside the quote", "changed", page(RETRY), page(retry("«the client waits two seconds.\n\nIt tries again»"))],
  ["joined to both neighbours", "exact", page(RETRY), blocks("# Uploading", `${INTRO} ${RETRY} ${OUTRO}`)],
  [
    "turned into a list",
    "changed",
    page(RETRY),
    page("When a chunk fails:\n\n- «the client waits two seconds\n- and then tries again», up to five times in all."),
  ],
  [
    "a sentence moved into another paragraph",
    "exact",
    page(`${OTHER} ${RETRY}`),
    blocks(INTRO, OTHER, `${OUTRO} ${RETRY}`),
  ],
  ["a word replaced inside", "changed", page(RETRY), page(retry("«the client waits ten seconds and tries again»"))],
  ["the first words replaced", "changed", page(RETRY), page(retry("«each worker waits two seconds and tries again»"))],
  ["the last word replaced", "changed", page(RETRY), page(retry("«the client waits two seconds and tries once more»"))],
  [
    "a clause inserted",
    "changed",
    page(RETRY),
    page(retry("«the client waits two seconds, or as long as the server asks it to, and tries again»")),
  ],
  [
    "a short quote rewritten in an intact sentence",
    "changed",
    page("When a chunk fails, the client «waits», up to five times in all."),
    page("When a chunk fails, the client «backs off», up to five times in all."),
  ],
  ["a long quote rewritten", "changed", page(RETRY), page(retry("«it is sent anew after a pause»"))],
  [
    "a heavy rewrite that keeps the quote",
    "exact",
    page(RETRY),
    page("Networks drop packets, so «the client waits two seconds and tries again» before reporting anything."),
  ],
  [
    "a heavy rewrite that keeps nothing",
    "changed",
    page(RETRY),
    page("«Failures are final. Run the command anew to resume.»"),
  ],
  ["deleted", "orphaned", page(RETRY), page()],
  ["replaced by another paragraph", "changed", page(RETRY), page(`«${OTHER}»`)],
  [
    "only the quote deleted",
    "orphaned",
    page("It is a «very» simple tool for large files."),
    page("It is a simple tool for large files."),
  ],
  [
    "deleted, and the next paragraph begins alike",
    "orphaned",
    page("«For example», a file of ten megabytes takes ten requests.", "For example, tokens expire after an hour."),
    page("For example, tokens expire after an hour."),
  ],
  [
    "a heading whose section was rewritten",
    "exact",
    page("## «Retries»", RETRY.replace(/[«»]/g, "")),
    page("## «Retries»", OTHER),
  ],
  [
    "a heading deleted, its word still in the text",
    "orphaned",
    page("## «Retries»", "Retries are logged with their cause."),
    page("Retries are logged with their cause."),
  ],
  ["part of a word", "exact", page("It is un«believ»ably quick."), page(OTHER, "It is un«believ»ably quick.")],
  ["accents decomposed", "exact", page("Le «café est déjà» prêt."), page("Le «café est déjà» prêt.".normalize("NFD"))],
  [
    "quotation marks curled",
    "exact",
    page(`It says «"don't wait"» and exits.`),
    page("It says «“don’t wait”» and exits."),
  ],
  [
    "only the case changed",
    "changed",
    page("It speaks «http» and nothing else."),
    page("It speaks «HTTP» and nothing else."),
  ],
  [
    "a line of prose re-wrapped",
    "changed",
    page("When a chunk fails, the client\n«waits two seconds and tries again,»\nup to five times in all."),
    page("«When a chunk fails, the client waits two\nseconds and tries again, up to five times»\nin all."),
    LINES,
  ],
  [
    "a line deleted from a paragraph",
    "orphaned",
    page("When a chunk fails, the client\n«waits two seconds and then it»\ntries again."),
    page("When a chunk fails, the client\ntries again."),
    LINES,
  ],
  ["a blank line", "exact", "one\n\ntwo\n«»\nthree", "zero\none\n\ntwo\n«»\nthree", LINES],
  ["a tiny document", "changed", "The «quick brown fox» jumps.", "Hello.\n\nThe «quick red fox» jumps."],
  [
    "plain text",
    "changed",
    page(RETRY),
    page(OTHER, retry("«the client waits a moment and tries again»")),
    { path: "a.txt" },
  ],
  ["Markdown past a limit", "orphaned", "a «cat»", `${">".repeat(500)} a cat`],

  ["Chinese, moved", "exact", zh(ZH_RETRY), blocks(ZH_RETRY, ...ZH)],
  ["Chinese, re-wrapped", "exact", zh(ZH_RETRY), zh(ZH_RETRY.replace("等待", "等\n待"))],
  ["Chinese, edited", "changed", zh(ZH_RETRY), zh(ZH_RETRY.replace("两秒", "十秒钟"))],
  [
    "Chinese, deleted with a like phrase left",
    "orphaned",
    zh(ZH_RETRY, "登录过期时，客户端会提示用户重新输入密码。"),
    zh("登录过期时，客户端会提示用户重新输入密码。"),
  ],
  [
    "Chinese, the second of two words",
    "exact",
    zh("服务器收到请求后，«服务器»会返回结果。"),
    zh("新的一段。", "服务器收到请求以后，«服务器»会返回结果。"),
  ],
  [
    "Japanese, edited",
    "changed",
    blocks("概要", JA),
    blocks("概要", "新しい段落です。", JA.replace("二秒待って", "少し待機して")),
  ],
  [
    "Japanese, decomposed",
    "exact",
    "この«データベース»が遅い。",
    `序文。\n\n${"この«データベース»が遅い。".normalize("NFD")}`,
  ],
  [
    "Japanese, replaced",
    "changed",
    blocks("概要", JA),
    blocks("概要", "«認証情報は環境変数から読み込まれ、保存されません。»"),
  ],
];
