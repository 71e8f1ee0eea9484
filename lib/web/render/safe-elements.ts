import { imageUrl } from "../state/api.ts";
import { hrefOf } from "../state/route.ts";
import { element } from "./dom.ts";

/** Before every id that a document sets, so that none can stand in for one of the page's own. */
export const ID_PREFIX = "user-content-";

const TAGS = new Set(
  `a abbr b blockquote br caption cite code dd del details dfn div dl dt em figcaption figure h1 h2 h3 h4 h5 h6 hr i img
  ins kbd li mark ol p pre q rp rt ruby s samp section small span strong sub summary sup table tbody td tfoot th thead tr
  tt u ul var`.split(/\s+/),
);
const HARMLESS_ATTRIBUTES = ["align", "colspan", "dir", "height", "lang", "open", "rowspan", "start", "title", "width"];

/**
 * The only way that a tag in a document or a comment becomes an element. Nothing is ever parsed as HTML, and whatever
 * is not named here is left out. `path` is the document that relative links start from.
 */
export function safeElement(tag: string, given: ReadonlyMap<string, string>, path: string): HTMLElement | undefined {
  if (!TAGS.has(tag)) return undefined;
  const attributes = Object.fromEntries(HARMLESS_ATTRIBUTES.map((name) => [name, given.get(name)]));
  const id = given.get("id") ?? (tag === "a" ? given.get("name") : undefined);
  if (id) attributes.id = ID_PREFIX + id;
  if (tag === "img") return image(attributes, given.get("src") ?? "", given.get("alt") ?? "", path);
  const href = tag === "a" ? given.get("href") : undefined;
  return element(tag, href === undefined ? attributes : { ...attributes, ...linkTo(href, path) });
}

function linkTo(href: string, from: string): Record<string, string> {
  const url = resolve(href, from);
  if (url?.origin === REPOSITORY) return { href: hrefOf({ document: pathOf(url) }) + url.hash };
  if (!url || !["http:", "https:", "mailto:"].includes(url.protocol)) return {};
  return { href: url.href, target: "_blank", rel: "noopener noreferrer" };
}

/** Fetching a remote image would tell its host who reads what. */
function image(attributes: Record<string, string | undefined>, src: string, alt: string, from: string): HTMLElement {
  const url = resolve(src, from);
  if (url?.origin === REPOSITORY) return element("img", { ...attributes, alt, src: imageUrl(pathOf(url)) });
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
  return decodeLeniently(pathname).replace(/^\/|\/$/g, "");
}

export function decodeLeniently(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
