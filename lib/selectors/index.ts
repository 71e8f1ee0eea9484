export { parse, type Selector, type State, stringify } from "./fragment.ts";
export { type SpecificResource, specificResourceToUri, uriToSpecificResource } from "./uri.ts";
