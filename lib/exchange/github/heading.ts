import { codeSpan, fenceFor, literal } from "../../markdown/escape.ts";
import type { Author, EventBase, StatusEvent } from "../../model/events.ts";
import { encodePath } from "../../text/decode.ts";

const MAX_QUOTE_LENGTH = 2000;
const STATUS_LINE = /\n*^_(?:Resolved|Dismissed) by .*$/m;
const EDITOR_LINE = /\n*^_Edited by .*$/m;

/** What a comment is about, where GitHub does not show that by itself. */
export interface Subject {
  /** A path, perhaps with lines. */
  label: string;
  url: string | undefined;
  remark: string | undefined;
  quote: string | undefined;
}

/** Comments appear under the token's account, so each begins by naming its real author. */
function byline({ by, at }: Pick<EventBase, "by" | "at">): string {
  return `**${nameOf(by)}** wrote on ${utc(at)}`;
}

export function headingFor(signed: Pick<EventBase, "by" | "at">, subject: Partial<Subject>): string {
  const { label, url, remark, quote } = subject;
  const place = label && (url ? `[${codeSpan(label)}](${url})` : codeSpan(label));
  const first = [byline(signed), place && `about ${place}`, remark && `(${remark})`].filter(Boolean).join(" ");
  if (quote === undefined) return `${first}:`;
  const characters = [...quote];
  const shown = characters.length > MAX_QUOTE_LENGTH ? `${characters.slice(0, MAX_QUOTE_LENGTH).join("")}…` : quote;
  const fence = fenceFor(shown);
  return `${first}:\n\n${[fence, ...shown.split(/\r\n?|\n/), fence].map((line) => `> ${line}`).join("\n")}`;
}

export function withStatus(heading: string, event: StatusEvent | undefined): string {
  const plain = heading.replace(STATUS_LINE, "");
  if (!event || event.status === "open") return plain;
  const { status, by, at } = event;
  return `${plain}\n\n_${status === "resolved" ? "Resolved" : "Dismissed"} by ${nameOf(by)} on ${utc(at)}._`;
}

/** The byline names the author, so words that someone else put there must say so. */
export function withEditor(heading: string, editor: Author | undefined): string {
  const plain = heading.replace(EDITOR_LINE, "");
  return editor ? `${plain}\n\n_Edited by ${nameOf(editor)}._` : plain;
}

export function fileUrl(webUrl: string, commit: string, path: string, lines?: readonly [number, number]): string {
  const encoded = encodePath(path).replaceAll("(", "%28").replaceAll(")", "%29");
  // Without `plain`, GitHub renders Markdown and has no lines to point at.
  const fragment = lines ? `?plain=1#L${lines[0]}${lines[1] > lines[0] ? `-L${lines[1]}` : ""}` : "";
  return `${webUrl}/blob/${commit}/${encoded}${fragment}`;
}

function utc(time: string): string {
  return `${new Date(time).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

/** The joiner after `@` keeps a name from notifying whoever has that login. */
function nameOf({ name }: Author): string {
  return literal(name).trim().replaceAll("@", "@\u2060");
}
