import type { ComponentChildren, VNode } from "preact";
import { app } from "../state/app.ts";
import { drafts, subjectsHere } from "../state/drafts.ts";
import { hrefOf } from "../state/route.ts";
import { useStore } from "../state/store.ts";

interface Props {
  path: string;
  /** How many open threads it has. */
  count: number | undefined;
  children: ComponentChildren;
}

export function DocumentLink({ path, count, children }: Props): VNode {
  const [isCurrent, href] = useStore(
    app,
    ({ route }) => [route.document === path, hrefOf({ document: path })] as const,
  );
  return (
    <a class="entry" href={href} aria-current={isCurrent ? "page" : undefined}>
      {children}
      <Tallies path={path} count={count} />
    </a>
  );
}

export function Tallies({ path, count = 0 }: Omit<Props, "children">): VNode {
  const hasDraft = useStore(drafts, (state) => subjectsHere(state).some(({ document }) => document === path));
  return (
    <>
      {hasDraft && <span class="draft-mark">draft</span>}
      {count > 0 && (
        <span class="count">
          {count}
          <span class="sr-only"> open</span>
        </span>
      )}
    </>
  );
}
