import { type Dialect, dependsOnDialect } from "../../markdown/dialect.ts";
import type { RenderedText } from "../../markdown/rendered-text.ts";
import type { Anchor, Location, Position } from "../../model/anchor.ts";
import { firstIndex, type Span } from "../../text/offsets.ts";

type Render = (source: string) => Promise<RenderedText>;

/** Loads the parser only for Markdown that needs it. */
export async function renderOnDemand(source: string): Promise<RenderedText> {
  const { renderPlain } = await import("../../markdown/render-plain.ts");
  return renderPlain(source) ?? (await import("../../markdown/render.ts")).renderMarkdown(source);
}

/** One version of a document. Whatever is worked out from it is worked out once, when first needed. */
export class DocumentText {
  readonly path: string;
  /** With LF line ends and no byte order mark. */
  readonly source: string;
  readonly blob: string;
  readonly dialect: Dialect;
  readonly #render: Render;
  #inGfm: DocumentText | undefined;
  #rendered: Promise<RenderedText> | undefined;
  #lineStarts: number[] | undefined;

  constructor(path: string, source: string, blob: string, options: { render?: Render; dialect?: Dialect } = {}) {
    this.path = path;
    this.source = source;
    this.blob = blob;
    this.dialect = options.dialect ?? "extended";
    this.#render = options.render ?? renderOnDemand;
  }

  get isMarkdown(): boolean {
    return /\.(md|markdown|mdown|mkdn?|mdx)$/i.test(this.path);
  }

  /** What a passage of this document is counted in, unless its anchor names something else. */
  get defaultMode(): "rendered" | "source" {
    return this.isMarkdown ? "rendered" : "source";
  }

  /** A final line feed ends the last line and starts no other. */
  get lineCount(): number {
    const starts = this.#starts();
    return starts.at(-1) === this.source.length ? starts.length - 1 : starts.length;
  }

  positionAt(sourceOffset: number): Position {
    const starts = this.#starts();
    const line = firstIndex(starts.length, (index) => (starts[index] ?? 0) > sourceOffset);
    return { line, column: sourceOffset - (starts[line - 1] ?? 0) + 1 };
  }

  /** `undefined` if there is no such line, or the line is too short. */
  offsetAt({ line, column }: Position): number | undefined {
    if (this.#starts()[line - 1] === undefined || column < 1) return undefined;
    const { start, end } = this.lineSpan(line, line);
    return start + column - 1 <= end ? start + column - 1 : undefined;
  }

  /** Undefined for a location without a passage, and for one that is outside this text. */
  spanOf(location: Location | null): Span | undefined {
    const [start, end] = location?.start ? [this.offsetAt(location.start), this.offsetAt(location.end)] : [];
    return start === undefined || end === undefined ? undefined : { start, end };
  }

  /** Lines `first` to `last`, from 1, without the last one's line feed. */
  lineSpan(first: number, last: number): Span {
    const starts = this.#starts();
    const { length } = this.source;
    return { start: starts[first - 1] ?? length, end: (starts[last] ?? length + 1) - 1 };
  }

  /** Rejects, as invalid input, when the Markdown is past a limit. */
  rendered(): Promise<RenderedText> {
    this.#rendered ??= this.#render(this.source);
    return this.#rendered;
  }

  /** Whether an anchor on the rendered text must say which dialect it counts in. */
  async needsDialect(): Promise<boolean> {
    if (!this.isMarkdown || this.dialect === "gfm") return false;
    // Markdown that is past a limit has no rendered text in either.
    const rendered = await this.rendered().catch(() => undefined);
    return rendered !== undefined && dependsOnDialect(this.source, rendered);
  }

  /** The same source, read as plain GFM. It is this very object if that makes no difference. */
  async inGfm(): Promise<DocumentText> {
    if (!(await this.needsDialect())) return this;
    const render: Render = async (source) => (await import("../../markdown/render.ts")).renderMarkdown(source, "gfm");
    this.#inGfm ??= new DocumentText(this.path, this.source, this.blob, { render, dialect: "gfm" });
    return this.#inGfm;
  }

  /** The document in the dialect that an anchor counts in. */
  async readAs(anchor: Anchor): Promise<DocumentText> {
    return anchor.dialect === undefined && (anchor.in ?? "rendered") === "rendered" ? this.inGfm() : this;
  }

  #starts(): number[] {
    if (!this.#lineStarts) {
      this.#lineStarts = [0];
      for (let at = this.source.indexOf("\n"); at >= 0; at = this.source.indexOf("\n", at + 1)) {
        this.#lineStarts.push(at + 1);
      }
    }
    return this.#lineStarts;
  }
}
