import { basename } from "node:path";
import type { Element } from "hast";
import { toHtml } from "hast-util-to-html";
import type { DocumentText } from "../../anchor/document/document-text.ts";
import type { Document } from "../../core/read/document.ts";
import { readFiltered } from "../../core/read/filtered.ts";
import type { View } from "../../core/read/view.ts";
import type { Conversation } from "../../core/results/comment.ts";
import { WHOLE_BRANCH } from "../../model/anchor.ts";
import { groupBy } from "../../model/collections.ts";
import { count } from "../../model/phrases.ts";
import { firstIndex } from "../../text/offsets.ts";
import { highlight, type Mark, markedText } from "./html-marks.ts";
import { STYLE } from "./html-style.ts";
import { threadCard } from "./html-threads.ts";
import { element, renderBlocks, spanOfNode } from "./html-tree.ts";
import { titleOf } from "./labels.ts";

type Placed = Mark & { thread: Conversation };

/** The page has no script and loads nothing. This holds the browser to that. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

/** One page with each document that has threads, and those in its margin. */
export async function toPage(view: View, threads: readonly Conversation[]): Promise<string> {
  const groups = [...groupBy(threads, ({ comment }) => comment.documentId)];
  const documents = new Map(await view.snapshot.readDocuments(groups.map(([path]) => path)));
  // The page is for passing on, and one comment would put all of an encrypted file into it.
  for (const path of (await readFiltered(view, [...documents.keys()])).keys())
    documents.set(path, { path, reason: "is left out, because a filter keeps text of it out of git" });
  const title = `Comments on ${basename(view.workspace.root)}`;
  const head = element("head", {}, [
    element("meta", { charSet: "utf-8" }),
    element("meta", { httpEquiv: ["Content-Security-Policy"], content: POLICY }),
    element("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    element("meta", { name: "referrer", content: "no-referrer" }),
    element("title", {}, [title]),
    element("style", {}, [STYLE]),
  ]);
  const contents = groups.map(([path, own], index) =>
    element("li", {}, [
      element("a", { href: `#document-${index}` }, [titleOf(path), element("b", {}, [`${own.length}`])]),
    ]),
  );
  const open = threads.filter(({ comment }) => comment.status === "open").length;
  const body = element("body", {}, [
    element("header", {}, [
      element("h1", {}, [title]),
      element("p", {}, [`${count(threads.length, "thread")}, ${open} open`]),
      element("nav", { ariaLabel: "Documents" }, [element("ul", {}, contents)]),
    ]),
    element(
      "main",
      {},
      groups.map(([path, own], index) => documentSection(`document-${index}`, path, documents.get(path), own)),
    ),
  ]);
  return `<!doctype html>\n${toHtml(element("html", { lang: "en" }, [head, body]))}\n`;
}

function documentSection(id: string, path: string, document: Document | undefined, threads: Conversation[]): Element {
  const text = document?.text;
  const placed: Placed[] = [];
  const unplaced: Conversation[] = [];
  for (const thread of threads) {
    const span = text?.spanOf(thread.comment.location);
    if (span) placed.push({ ...span, id: thread.comment.id, thread });
    else unplaced.push(thread);
  }
  const rendered = text?.isMarkdown ? markdownRows(text, placed, `${id}-`) : undefined;
  const absence = element("p", { className: ["absent"] }, [
    `This document ${document && !document.text ? document.reason : "is gone"}.`,
  ]);
  return element("section", { id, className: ["document"] }, [
    element("h2", { className: ["path"] }, [titleOf(path)]),
    unplaced.length > 0 && element("div", { className: ["unplaced"] }, unplaced.map(threadCard)),
    path !== WHOLE_BRANCH &&
      element(
        "div",
        { className: [rendered || !text ? "prose" : "source"] },
        rendered ?? (text ? sourceRows(text, placed) : [absence]),
      ),
  ]);
}

function markdownRows(text: DocumentText, placed: readonly Placed[], idPrefix: string): Element[] | undefined {
  const blocks = renderBlocks(text.source, idPrefix, "hidden");
  if (!blocks?.length) return undefined;
  // The section of footnotes comes last and has no position.
  const starts = blocks.map((block) => spanOfNode(block)?.start ?? Number.POSITIVE_INFINITY);
  const beside = groupBy(placed, ({ start }) =>
    Math.max(0, firstIndex(starts.length, (index) => (starts[index] ?? 0) > start) - 1),
  );
  return blocks.map((block, index) => {
    highlight(block, text.source, placed);
    return withMargin(block, beside.get(index));
  });
}

function sourceRows(text: DocumentText, placed: readonly Placed[]): Element[] {
  const beside = groupBy(placed, ({ start }) => text.positionAt(start).line);
  return Array.from({ length: Math.max(1, text.lineCount) }, (_, index) => {
    const { start, end } = text.lineSpan(index + 1, index + 1);
    const marks = placed.filter((mark) => mark.start < end && mark.end > start);
    const code = markedText(text.source.slice(start, end), (column) => start + column, marks);
    return withMargin(element("div", { className: ["line"] }, code), beside.get(index + 1));
  });
}

function withMargin(block: Element, beside: readonly Placed[] | undefined): Element {
  if (!beside) return block;
  const cards = beside.map(({ thread }) => threadCard(thread));
  return element("div", { className: ["row"] }, [element("div", { className: ["margin"] }, cards), block]);
}
