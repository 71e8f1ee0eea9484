import type { RenderedText } from "../../markdown/rendered-text.ts";
import type { Position } from "../../model/anchor.ts";
import { firstIndex, type Span } from "../../text/offsets.ts";

export type { Span };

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
  readonly #render: Render;
  #rendered: Promise<RenderedText> | undefined;
  #lineStarts: number[] | undefined;

  constructor(path: string, source: string, blob: string, options: { render?: Render } = {}) {
    this.path = path;
    this.source = source;
    this.blob = blob;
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
