// Findings and open threads in the formats that put them on a pull request's lines.

import { type Finding, GATES } from "../../core/checks/finding.ts";
import { packageVersion } from "../../core/installation.ts";
import { type Comment, creditOf } from "../../core/results/comment.ts";
import { fateOf, type Position, WHOLE_BRANCH } from "../../model/anchor.ts";
import { toSafeJson } from "../../model/json.ts";
import { formatLineRange, shortId } from "../../model/rules.ts";
import { encodePath } from "../../text/decode.ts";
import { count } from "./phrases.ts";
import { printable } from "./style.ts";

interface Annotation {
  level: "error" | "warning" | "note";
  rule: string;
  title: string;
  message: string;
  path?: string;
  lines?: [first: number, last: number];
  span?: { start: Position; end: Position };
}

const TOOL = "git-margin";
const SARIF_SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json";
const MAX_SARIF_RESULTS = 25_000;

/** `fallback` is a file that exists, for a format in which everything needs one. */
export const ANNOTATION_FORMATS: Record<string, (annotations: readonly Annotation[], fallback: string) => string> = {
  github: (annotations) => annotations.map(toWorkflowCommand).join("\n"),
  rdjsonl: (annotations) => annotations.map((annotation) => toSafeJson(toDiagnostic(annotation))).join("\n"),
  sarif: (annotations, fallback) => toSafeJson(toSarif(annotations, fallback), 2),
};

/** Errors come first, because a forge shows only the first few. A thread that fails a gate appears once, as an error. */
export function toAnnotations(findings: readonly Finding[], threads: readonly Comment[]): Annotation[] {
  const isGate = ({ code }: Finding): boolean => GATES.some((gate) => gate === code);
  const failed = new Map(findings.filter(isGate).map(({ id, code }) => [id, code]));
  const all = [
    ...findings.filter((finding) => !isGate(finding)).map(fromFinding),
    ...threads.map((thread) => fromThread(thread, failed.get(thread.id))),
  ];
  return all.sort((a, b) => Number(b.level === "error") - Number(a.level === "error"));
}

function fromFinding({ level, code, message, hint, path, line }: Finding): Annotation {
  const text = hint === undefined ? message : `${message}\n${hint}`;
  return { level, rule: code, title: code, message: text, path, lines: line === undefined ? undefined : [line, line] };
}

function fromThread(thread: Comment, gate: string | undefined): Annotation {
  const { id, kind, body, suggestion, replyCount = 0, removed, location, placeholder } = thread;
  // The numbers of removed lines are those of the diff's base, and would point at other text here.
  const span = !removed && location?.start ? { start: location.start, end: location.end } : undefined;
  const near = location?.near?.line;
  const notes = [
    `${kind} ${shortId(id)} by ${creditOf(thread)}`,
    replyCount > 0 && count(replyCount, "reply", "replies"),
    removed && `on removed line ${formatLineRange(removed.lines)}`,
    fateOf(thread) === "orphaned" && "its passage is gone",
  ];
  const title = notes.filter(Boolean).join(", ");
  const words = [
    placeholder ? `(${placeholder})` : body,
    suggestion !== undefined && `Suggested: ${suggestion || "(delete it)"}`,
  ];
  return {
    level: gate ? "error" : "note",
    rule: gate ?? kind,
    title,
    message: words.filter(Boolean).join("\n\n"),
    path: thread.documentId === WHOLE_BRANCH ? undefined : thread.documentId,
    lines: span ? linesOf(span) : near ? [near, near] : undefined,
    span,
  };
}

/** An end at the first column lies just past the line before. */
function linesOf({ start, end }: { start: Position; end: Position }): [number, number] {
  return [start.line, Math.max(start.line, end.line - (end.column === 1 ? 1 : 0))];
}

function toWorkflowCommand({ level, title, message, path, lines }: Annotation): string {
  const encode = (text: string, special: RegExp): string => printable(text).replace(special, encodeURIComponent);
  const properties = Object.entries({ file: path, line: lines?.[0], endLine: lines?.[1], title })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${encode(String(value), /[%\n:,]/g)}`);
  return `::${level === "note" ? "notice" : level} ${properties.join(",")}::${encode(message, /[%\n]/g)}`;
}

/** Whole lines: this format counts columns in bytes, and a pull request shows none. */
function toDiagnostic({ level, rule, title, message, path, lines }: Annotation): object {
  const range = lines && { start: { line: lines[0] }, end: { line: lines[1] } };
  return {
    message: withTitle(title, rule, message),
    severity: level === "note" ? "INFO" : level.toUpperCase(),
    location: path === undefined ? undefined : { path, range },
    source: { name: TOOL },
    code: { value: rule },
  };
}

/** GitHub refuses the whole upload for one result without a file and a region, or for too many results. */
function toSarif(annotations: readonly Annotation[], fallback: string): object {
  const rules = [...new Set(annotations.map(({ rule }) => rule))].map((id) => {
    const description = { text: `Found by margin check: ${id}` };
    return { id, shortDescription: description, fullDescription: description, help: description };
  });
  const results = annotations.slice(0, MAX_SARIF_RESULTS).map(({ level, rule, title, message, path, lines, span }) => {
    const region = span
      ? {
          startLine: span.start.line,
          startColumn: span.start.column,
          endLine: span.end.line,
          endColumn: span.end.column,
        }
      : { startLine: lines?.[0] ?? 1, endLine: lines?.[1] ?? 1 };
    const uri = encodePath(path ?? fallback);
    const locations = [{ physicalLocation: { artifactLocation: { uri }, region } }];
    return { ruleId: rule, level, message: { text: withTitle(title, rule, message) }, locations };
  });
  const tool = { driver: { name: TOOL, version: packageVersion(), rules } };
  return { $schema: SARIF_SCHEMA, version: "2.1.0", runs: [{ tool, columnKind: "utf16CodeUnits", results }] };
}

/** For formats that have no place for a title, but have one for the rule. */
function withTitle(title: string, rule: string, message: string): string {
  return title === rule ? message : `${message}\n\n(${title})`;
}
