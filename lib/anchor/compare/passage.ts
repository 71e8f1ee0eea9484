import type { Anchor, TextQuoteSelector } from "../../model/anchor.ts";
import type { Span } from "../../text/offsets.ts";
import { agreement, type WordIndex } from "../document/word-index.ts";
import { NO_BREAK, Words } from "../document/words.ts";

export type Mode = NonNullable<Anchor["in"]>;

/** More than margin ever stores. The rest, from an import or a hostile log, would only cost time. */
const LONGEST_CONTEXT = 1200;

/** What is sought: a quote with its context, as words. Its spans count words. */
export class Passage {
  readonly mode: Mode;
  readonly selector: TextQuoteSelector;
  readonly words: Words;
  readonly before: Span;
  /** Includes a word of which only a part is quoted. Empty for blank lines. */
  readonly quote: Span;
  readonly after: Span;
  /** The parts of the first and the last word that are not quoted. */
  readonly overhang: [string, string];

  constructor(selector: TextQuoteSelector, mode: Mode) {
    const prefix = selector.prefix.slice(-LONGEST_CONTEXT);
    const text = prefix + selector.exact + selector.suffix.slice(0, LONGEST_CONTEXT);
    const end = prefix.length + selector.exact.length;
    this.mode = mode;
    this.selector = selector;
    this.words = new Words(text);
    this.quote = this.words.within({ start: prefix.length, end });
    this.before = { start: 0, end: this.quote.start };
    this.after = { start: this.quote.end, end: this.words.count };
    this.overhang = [
      text.slice(this.words.start(this.quote.start), prefix.length),
      text.slice(end, this.words.end(this.quote.end - 1)),
    ];
  }

  get quoteLength(): number {
    return this.quote.end - this.quote.start;
  }

  /** The quote's words, if they start at `start`. */
  at(start: number | undefined): Span | undefined {
    return start === undefined ? undefined : { start, end: start + this.quoteLength };
  }

  /** Whether all the quote's words stand in a text from `start` on. */
  standsAt({ words }: WordIndex, start: number): boolean {
    return agreement(this.words, this.quote, words, start) === this.quoteLength;
  }

  /** About the number of letters in the quote. */
  get weight(): number {
    return this.words.weightOf(this.quote.start, this.quote.end);
  }

  /** The first word of each place where the quote stands; `undefined` if there are too many. */
  copiesIn(index: WordIndex): number[] | undefined {
    return index.copiesOf(this.words, this.quote)?.filter((start) => this.#fits(index.words, start));
  }

  /** The same, for the places where all its context stands too. */
  wholeCopiesIn(index: WordIndex): number[] | undefined {
    return index
      .copiesOf(this.words, { start: 0, end: this.words.count })
      ?.map((start) => start + this.quote.start)
      .filter((start) => this.#fits(index.words, start));
  }

  #fits(words: Words, start: number): boolean {
    if (this.mode !== "lines") return true;
    return words.breakBefore(start) !== NO_BREAK && words.breakBefore(start + this.quoteLength) !== NO_BREAK;
  }
}
