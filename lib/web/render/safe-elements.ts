import { SAFE_TAGS } from "../../markdown/markup/nodes.ts";
import { percentDecoded } from "../../text/decode.ts";
import { imageUrl } from "../state/api.ts";
import { hrefOf } from "../state/route.ts";
import { element } from "./dom.ts";

/** Before every id that a document sets, so that none can stand in for one of the page's own. */
export const ID_PREFIX = "user-content-";

const HARMLESS_ATTRIBUTES = ["align", "colspan", "dir", "height", "lang", "open", "rowspan", "start", "title", "width"];

/**
 * The only way that a tag in a document or a comment becomes an element. Nothing is ever parsed as HTML, and whatever
 * is not named here is left out. `path` is the document that relative links start from, and `ref` the revision
 * that has its images.
 */
export function safeElement(tag: string, given: ReadonlyMap<string, string>, path: string, ref?: string): HTMLElement {
  if (tag === "input") return checkbox(given.has("checked"));
  if (!SAFE_TAGS.has(tag)) return element("span");
  if (given.size === 0) return element(tag);
  const attributes = Object.fromEntries(HARMLESS_ATTRIBUTES.map((name) => [name, given.get(name)]));
  const id = given.get("id") ?? (tag === "a" ? given.get("name") : undefined);
  if (id) attributes.id = ID_PREFIX + id;
  if (tag === "img") return image(attributes, given.get("src") ?? "", given.get("alt") ?? "", path, ref);
  const href = tag === "a" ? given.get("href") : undefined;
  return element(tag, href === undefined ? attributes : { ...attributes, ...linkTo(href, path) });
}

function checkbox(isChecked: boolean): HTMLElement {
  const label = isChecked ? "Done" : "To do";
  return element("input", { type: "checkbox", disabled: "", checked: isChecked ? "" : undefined, "aria-label": label });
}

function linkTo(href: string, from: string): Record<string, string> {
  const url = resolve(href, from);
  if (url?.origin === REPOSITORY) return { href: hrefOf({ document: pathOf(url) }) + url.hash };
  if (!url || !["http:", "https:", "mailto:"].includes(url.protocol)) return {};
  return { href: url.href, target: "_blank", rel: "noopener noreferrer" };
}

/** Fetching a remote image would tell its host who reads what. */
function image(
  attributes: Record<string, string | undefined>,
  src: string,
  alt: string,
  from: string,
  ref?: string,
): HTMLElement {
  const url = resolve(src, from);
  if (url?.origin === REPOSITORY) return element("img", { ...attributes, alt, src: imageUrl(pathOf(url), ref) });
  if (url?.href.startsWith("data:image/")) return element("img", { ...attributes, alt, src: url.href });
  return element("span", { class: "remote-image", title: `Remote image, not loaded: ${src}` }, alt || "image");
}

/** Stands for the root, so that the browser's own rules resolve a relative link. It is never fetched. */
const REPOSITORY = "https://repository.invalid";

function resolve(reference: string, from: string): URL | undefined {
  try {
    return new URL(reference, `${REPOSITORY}/${from.split("/").map(encodeURIComponent).join("/")}`);
  } catch {
    return undefined;
  }
}

function pathOf({ pathname }: URL): string {
  return percentDecoded(pathname).replace(/^\/|\/$/g, "");
}
