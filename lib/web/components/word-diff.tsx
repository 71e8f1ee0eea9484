import { diffWordsWithSpace } from "diff";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";

interface Props {
  before: string;
  after: string;
  labels: [before: string, after: string];
}

/** Two versions of a passage, one above the other, with the words that differ marked. */
export function WordDiff({ before, after, labels }: Props): VNode {
  const changes = useMemo(() => diffWordsWithSpace(before, after, { timeout: 50 }), [before, after]);
  return (
    <dl class="word-diff">
      <div class="before">
        <dt>{labels[0]}</dt>
        <dd>
          {changes?.map(({ value, added, removed }) => !added && (removed ? <del>{value}</del> : value)) ?? before}
        </dd>
      </div>
      <div class="after">
        <dt>{labels[1]}</dt>
        <dd>
          {changes?.map(({ value, added, removed }) => !removed && (added ? <ins>{value}</ins> : value)) ?? after}
        </dd>
      </div>
    </dl>
  );
}
