/** A W3C selector, such as `{type: "TextQuoteSelector", exact: "fox"}`. `start` and `end` are numbers. */
export interface Selector {
  type: string;
  refinedBy?: Selector;
  startSelector?: Selector;
  endSelector?: Selector;
  [key: string]: string | number | Selector | undefined;
}

/** A W3C state, such as `{type: "TimeState", sourceDate: "2026-05-01T09:00:00Z"}`. Its type ends in `State`. */
export type State = Selector;

/** Far more than any real selector has, and far less than the stack holds. */
const MAX_DEPTH = 32;
const NESTING_KEYS = new Set(["refinedBy", "startSelector", "endSelector"]);
/** Only these: `exact=42` quotes the text "42". */
const NUMBER_KEYS = new Set(["start", "end"]);

/** Reads `selector(…)` or `state(…)`, without the `#`. Throws a `SyntaxError` for anything else. */
export function parse(fragment: string): { selector?: Selector; state?: State } {
  let value: Selector;
  try {
    value = new Reader(fragment, true).whole();
  } catch {
    // A lone "(" in a value, as in `exact=run(now)`, has taken the selector's own ")".
    value = new Reader(fragment, false).whole();
  }
  return fragment.startsWith("state(") ? { state: value } : { selector: value };
}

/** The fragment, without the `#`, for a selector or a state. Throws a `TypeError` for what would not read back. */
export function stringify(selectorOrState: Selector | State): string {
  return write(selectorOrState, 1);
}

function write(selector: Selector, depth: number): string {
  if (depth > MAX_DEPTH) throw new TypeError(`selectors nest more than ${MAX_DEPTH} deep`);
  if (typeof selector?.type !== "string") throw new TypeError("a selector or state needs a type");
  const pairs = Object.entries(selector).flatMap(([key, value]) => {
    if (value === undefined) return [];
    if (NESTING_KEYS.has(key)) return [`${key}=${write(value as Selector, depth + 1)}`];
    if (key !== "" && (typeof value === "string" || typeof value === "number"))
      return [`${encode(key)}=${encode(String(value))}`];
    throw new TypeError(`'${key}' must name a string or a number`);
  });
  return `${selector.type.endsWith("State") ? "state" : "selector"}(${pairs.join(",")})`;
}

function encode(text: string): string {
  if (/\p{Surrogate}/u.test(text)) throw new TypeError("a selector cannot hold half of a surrogate pair");
  return encodeURI(text).replace(/[=,#()]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

class Reader {
  readonly #text: string;
  readonly #pairsParentheses: boolean;
  #at = 0;

  constructor(text: string, pairsParentheses: boolean) {
    this.#text = text;
    this.#pairsParentheses = pairsParentheses;
  }

  whole(): Selector {
    const selector = this.#selector(1);
    if (this.#at < this.#text.length) this.#fail("expected the end");
    return selector;
  }

  #selector(depth: number): Selector {
    if (depth > MAX_DEPTH) this.#fail(`selectors nest more than ${MAX_DEPTH} deep`);
    if (!this.#take("selector(") && !this.#take("state(")) this.#fail("expected 'selector(' or 'state('");
    const fields = new Map<string, Selector[string]>();
    do {
      const key = this.#word("=,");
      if (key === "" || !this.#take("=")) this.#fail("expected key=value");
      if (fields.has(key)) this.#fail(`'${key}' is given twice`);
      const value = NESTING_KEYS.has(key) ? this.#selector(depth + 1) : this.#word(",");
      const isNumber = NUMBER_KEYS.has(key) && /^\d+$/.test(String(value)) && Number.isSafeInteger(Number(value));
      fields.set(key, isNumber ? Number(value) : value);
    } while (this.#take(","));
    if (!this.#take(")")) this.#fail("expected ',' or ')'");
    if (!fields.has("type")) this.#fail("a type is missing");
    return Object.fromEntries(fields) as Selector;
  }

  /** Writers need not encode parentheses, as in `value=p:nth-child(2)`, so those that pair up belong to the word. */
  #word(stops: string): string {
    const start = this.#at;
    for (let open = 0; this.#at < this.#text.length; this.#at++) {
      const character = this.#text.charAt(this.#at);
      if (open === 0 && (character === ")" || stops.includes(character))) break;
      if (character === "(" && this.#pairsParentheses) open++;
      if (character === ")") open--;
    }
    try {
      return decodeURIComponent(this.#text.slice(start, this.#at));
    } catch {
      return this.#fail("a '%' does not start the code of a character", start);
    }
  }

  #take(expected: string): boolean {
    if (!this.#text.startsWith(expected, this.#at)) return false;
    this.#at += expected.length;
    return true;
  }

  #fail(reason: string, at: number = this.#at): never {
    throw new SyntaxError(`${reason}, at character ${at + 1} of the fragment`);
  }
}
