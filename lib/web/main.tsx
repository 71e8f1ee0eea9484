import { render } from "preact";
import { App } from "./components/app.tsx";
import { loadReviewViews } from "./components/review-views.ts";
import { onKey } from "./keys.ts";
import { app } from "./state/app.ts";
import { stayCurrent } from "./state/live.ts";
import { beforeShowingReview } from "./state/load.ts";
import { startRouting } from "./state/navigate.ts";
import { restoreTheme } from "./state/theme.ts";
import { finishDeletions } from "./state/thread-actions.ts";
import { dropBlankDrafts } from "./state/writing.ts";

restoreTheme();
beforeShowingReview(loadReviewViews);
void startRouting().then(stayCurrent);
app.subscribe(dropBlankDrafts);
addEventListener("keydown", onKey);
addEventListener("pagehide", finishDeletions);
render(<App />, document.body);
