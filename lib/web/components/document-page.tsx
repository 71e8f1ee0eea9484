import type { VNode } from "preact";
import { imageTypeOf } from "../../server/image-types.ts";
import { imageUrl } from "../state/api.ts";
import type { OpenDocument } from "../state/app.ts";
import { hrefOf } from "../state/route.ts";
import { Empty } from "./empty.tsx";
import { Sheet } from "./sheet.tsx";

export function DocumentPage({ open }: { open: OpenDocument }): VNode {
  const { rendering } = open;
  return (
    <Sheet open={open} kind={rendering?.isProse === false ? "wide" : "narrow"}>
      {!rendering && <NoText open={open} />}
      {rendering?.text.source === "" && (
        <Empty title="This file is empty">You can still comment on it as a whole.</Empty>
      )}
    </Sheet>
  );
}

function NoText({ open: { path, reason, movedTo, threads } }: { open: OpenDocument }): VNode {
  if (movedTo)
    return (
      <Empty title="This document was renamed">
        It is now <a href={hrefOf({ document: movedTo })}>{movedTo}</a>, and its threads are with it.
      </Empty>
    );
  if (reason && imageTypeOf(path)) return <img class="picture" src={imageUrl(path)} alt={path} />;
  if (reason) return <Empty title="No text to show">This file {reason}. You can comment on it as a whole.</Empty>;
  return (
    <Empty title="No such document">
      It is not in the work tree on this branch, or git ignores it.{threads.length > 0 && " Its threads are kept."}
    </Empty>
  );
}
