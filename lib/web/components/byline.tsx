import type { VNode } from "preact";
import type { Comment } from "../../core/results/comment.ts";
import { once } from "../../model/collections.ts";
import { Store, useStore } from "../state/store.ts";

// Creating a date format is slow, and so is using it on hundreds of cards, so both happen on demand.
const fullFormat = once(() => new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" }));
const dayFormat = once(() => new Intl.DateTimeFormat(undefined, { dateStyle: "medium" }));
const MINUTES = { hour: 60, day: 24 * 60, month: 30 * 24 * 60 };

const clock = new Store({});
setInterval(() => clock.set({}), 60_000);

interface Props extends Pick<Comment, "author" | "editedAt"> {
  at?: string;
}

export function Byline({ author, at, editedAt }: Props): VNode {
  const hue = [...author.id].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0);
  return (
    <div class="byline">
      <span class="avatar" style={{ "--hue": hue }} aria-hidden="true">
        {[...author.name][0]?.toUpperCase()}
      </span>
      <bdi title={author.id}>{author.name}</bdi>
      <Age at={at} editedAt={editedAt} />
    </div>
  );
}

export function Age({ at, editedAt }: { at?: string; editedAt?: string }): VNode | null {
  const time = Date.parse(at ?? "");
  const age = useStore(clock, () => (Number.isNaN(time) ? undefined : ago(time)));
  if (!age) return null;
  return (
    <time
      dateTime={at}
      onPointerEnter={({ currentTarget }) => currentTarget.setAttribute("title", fullFormat().format(time))}
    >
      {age}
      {editedAt && " · edited"}
    </time>
  );
}

function ago(time: number): string {
  const minutes = Math.trunc((Date.now() - time) / 60_000);
  if (minutes < 0 || minutes >= MINUTES.month) return dayFormat().format(time);
  if (minutes >= MINUTES.day) return `${Math.floor(minutes / MINUTES.day)}d`;
  if (minutes >= MINUTES.hour) return `${Math.floor(minutes / MINUTES.hour)}h`;
  return minutes === 0 ? "now" : `${minutes}m`;
}
