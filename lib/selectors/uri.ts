import { parse, type Selector, type State, stringify } from "./fragment.ts";

/** A resource, and the part or the version of it that is meant. */
export interface SpecificResource {
  source: string;
  selector?: Selector;
  state?: State;
}

/** Splits a URI at its fragment. Any but a well-formed `selector(…)` or `state(…)` becomes a `FragmentSelector`. */
export function uriToSpecificResource(uri: string): SpecificResource {
  const hash = uri.indexOf("#");
  if (hash < 0) return { source: uri };
  const [source, value] = [uri.slice(0, hash), uri.slice(hash + 1)];
  if (value === "") return { source };
  return { source, ...(parseOrUndefined(value) ?? { selector: { type: "FragmentSelector", value } }) };
}

/** The reverse of `uriToSpecificResource`. A URI has room for one fragment: given both, the selector is written. */
export function specificResourceToUri({ source, selector, state }: SpecificResource): string {
  const part = selector ?? state;
  const base = source.replace(/#.*/s, "");
  return part ? `${base}#${plainFragment(part) ?? stringify(part)}` : source;
}

/** The value of a `FragmentSelector` that says nothing else, and would be read back as one. */
function plainFragment({ type, value, ...rest }: Selector): string | undefined {
  const isPlain = type === "FragmentSelector" && Object.values(rest).every((field) => field === undefined);
  return isPlain && typeof value === "string" && value !== "" && !parseOrUndefined(value) ? value : undefined;
}

function parseOrUndefined(fragment: string): ReturnType<typeof parse> | undefined {
  try {
    return parse(fragment);
  } catch {
    return undefined;
  }
}
