import type { Element } from "hast";
import { type Comment, type Conversation, creditOf, passageOf } from "../../core/results/comment.ts";
import { shortId } from "../../model/rules.ts";
import { element, isSafeAddress, renderBlocks } from "./html-tree.ts";
import { bodyOf, dayOf, marksOf, placeOf } from "./labels.ts";

export function threadCard({ comment, replies }: Conversation): Element {
  const passage = passageOf(comment)?.trim();
  const badges = marksOf(comment).map((mark) => element("span", { className: ["badge"] }, [mark]));
  const links = (comment.links ?? []).map(({ type, target }) =>
    element("p", { className: ["link"] }, [
      `${type} `,
      element("a", { href: isSafeAddress(target) ? target : undefined }, [target]),
    ]),
  );
  const className = ["thread", comment.status, comment.location?.state ?? "whole"];
  return element("article", { id: comment.id, className }, [
    element("header", {}, [
      element("span", {}, [placeOf(comment)]),
      ...badges,
      element("a", { className: ["id"], href: `#${comment.id}` }, [shortId(comment.id)]),
    ]),
    passage !== "" && element("p", { className: ["passage"], dir: "auto" }, [passage]),
    ...[comment, ...replies].map(message),
    ...links,
  ]);
}

function message(comment: Comment): Element {
  const { id, tags, suggestion, createdAt } = comment;
  const body = bodyOf(comment);
  return element("div", { className: ["message"] }, [
    element("p", { className: ["byline"] }, [
      element("bdi", {}, [creditOf(comment)]),
      element("time", { dateTime: createdAt }, [dayOf(comment)]),
      ...tags.map((tag) => element("span", { className: ["tag"] }, [`#${tag}`])),
    ]),
    // In a comment, `<T>` is more often meant than markup is.
    ...(renderBlocks(body, `${id}-`, "shown") ?? [element("pre", {}, [body])]),
    suggestion !== undefined &&
      element("pre", { className: ["suggestion"], dir: "auto" }, [suggestion || "(delete the passage)"]),
  ]);
}
