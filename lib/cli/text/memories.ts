import type { Memory } from "../../core/results/memory.ts";
import { shortId } from "../../model/rules.ts";
import type { Session } from "../session.ts";
import { when } from "./phrases.ts";
import { printable, printableLine } from "./style.ts";
import { indent } from "./threads.ts";

export function memoryHeading({ id, key, author, createdAt }: Memory, session: Session): string {
  const { bold, cyan, dim, yellow } = session.style;
  const topic = key === undefined ? "memory" : `memory ${printableLine(key)}`;
  return [cyan(topic), yellow(shortId(id)), bold(printableLine(author.name)), dim(when(createdAt))].join("  ");
}

export function memoryInFull(memory: Memory, session: Session): string {
  const text = printable([memory.summary, memory.details ?? ""].join("\n\n")).trimEnd();
  return [memoryHeading(memory, session), ...indent(text.split("\n"), "  ")].join("\n");
}
