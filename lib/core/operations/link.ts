import { invalidInput } from "../../model/errors.ts";
import { linkFields } from "../../model/events/link.ts";
import { LINK_TYPES, type LinkType } from "../../model/events.ts";
import { checkIdPrefix, isId, shortId } from "../../model/rules.ts";
import type { Link } from "../../model/thread.ts";
import { type Fields, ID_FIELD } from "../fields.ts";
import { IncomingLinks } from "../query/incoming-links.ts";
import type { View } from "../read/view.ts";
import type { Comment } from "../results/comment.ts";
import { presentMessage } from "../results/present.ts";
import { type Operation, THREAD_WRITER_FIELDS, type ThreadWriterInput } from "./operation.ts";

export interface LinkInput extends ThreadWriterInput {
  /** The thread that the link starts from. A reply's id stands for its thread. */
  id: string;
  /** Another thread's id, or a URI. */
  target: string;
  /** Read as "`id` blocks `target`". By default `link` takes `related`, and `unlink` every type. */
  type?: LinkType;
}

const MAX_URI_LENGTH = 2048;
const MAX_IDS_IN_A_MESSAGE = 10;

function fieldsWith(describeType: string): Fields<LinkInput> {
  return {
    id: ID_FIELD,
    target: { type: "string", required: true, describe: "Another thread's id, or a URI" },
    type: { type: "string", choices: LINK_TYPES, describe: describeType },
    ...THREAD_WRITER_FIELDS,
  };
}

export const link: Operation<LinkInput, Comment> = {
  name: "link",
  summary: "Link a thread to another, or to a URI",
  fields: fieldsWith("How they relate, read as 'ID blocks TARGET' [default: related]"),
  async run(draft, input): Promise<Comment> {
    const { id, type = "related", target: named } = asStored(input);
    const source = (await draft.find(id)).thread;
    const target = await resolveTarget(draft, named);
    if (target === source.id) throw invalidInput("a thread cannot link to itself", "Name another thread, or a URI.");
    if (type === "blocks" && isId(target)) await refuseCycle(draft, source.id, target);
    // Written even if the link exists: another clone may have removed it, and not shared that yet.
    const { thread } = await draft.extend(source, { type: "link", ...linkFields({ type, target }) }, input);
    return presentMessage(draft, thread, thread.id);
  },
};

export const unlink: Operation<LinkInput, Comment> = {
  name: "unlink",
  summary: "Remove a link",
  fields: fieldsWith("Only the link of this type"),
  async run(draft, given): Promise<Comment> {
    const input = asStored(given);
    let { thread } = await draft.find(input.id);
    const target = storedTarget(thread.links, input.target) ?? (await resolveTarget(draft, input.target));
    const links = thread.links.filter((link) => link.target === target && link.type === (input.type ?? link.type));
    if (links.length === 0) {
      throw invalidInput(
        `${shortId(thread.id)} has no ${input.type ? `'${input.type}' ` : ""}link to '${input.target}'`,
        `If the link points the other way, swap the two ids. \`margin show ${shortId(thread.id)}\` lists its links.`,
      );
    }
    for (const one of links) ({ thread } = await draft.extend(thread, { type: "unlink", ...linkFields(one) }, input));
    return presentMessage(draft, thread, thread.id);
  },
};

/** "A is blocked by B" is stored as "B blocks A", unless B is a URI, which has no log. */
function asStored(input: LinkInput): LinkInput {
  const { id, target, type } = input;
  const turned = { ...input, id: target, target: id };
  if (type === "blocked-by" && !target.includes(":")) return { ...turned, type: "blocks" };
  return type === "blocks" && id.includes(":") ? { ...turned, type: "blocked-by" } : input;
}

async function resolveTarget(view: View, target: string): Promise<string> {
  if (/^[0-9a-z]+$/i.test(target)) return (await view.find(target)).thread.id;
  if (/^[a-z][a-z0-9+.-]*:[^\s\p{Cc}]+$/iu.test(target) && target.length <= MAX_URI_LENGTH) return target;
  throw invalidInput(
    `target '${target.slice(0, 80)}' is neither a thread's id nor a URI`,
    `A URI has a scheme, no spaces and at most ${MAX_URI_LENGTH} characters: https://example.com/7 or task:PAY-7.`,
  );
}

/** A link can outlive its target, which then cannot be looked up. */
function storedTarget(links: readonly Link[], name: string): string | undefined {
  const targets = [...new Set(links.map(({ target }) => target))];
  if (targets.includes(name)) return name;
  const [match, rival] = targets.filter((target) => isId(target) && target.startsWith(checkIdPrefix(name)));
  return rival === undefined ? match : undefined;
}

async function refuseCycle(view: View, source: string, target: string): Promise<void> {
  // A target that blocks nothing closes no cycle, which spares a batch from walking up a long chain for each new link.
  if (!(await view.find(target)).thread.links.some(({ type }) => type === "blocks")) return;
  const blockers = await (await IncomingLinks.of(view)).allBlockers(source);
  if (!blockers.has(target)) return;
  const chain = [shortId(target)];
  for (let step = blockers.get(target); step; step = blockers.get(step.blocks)) chain.push(shortId(step.blocks));
  if (chain.length > MAX_IDS_IN_A_MESSAGE) chain.splice(MAX_IDS_IN_A_MESSAGE - 2, Infinity, "…", shortId(source));
  throw invalidInput(
    `that would make a cycle: ${chain.join(" blocks ")} already`,
    "Remove one of those links with `margin unlink`, or use --type related.",
  );
}
