// A face reaches git through here.
export { type Display, readDisplay, runPager } from "../git/pager.ts";
