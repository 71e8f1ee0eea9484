import { app } from "../state/app.ts";
import { passes } from "../state/filter.ts";
import { listedFiles, threadsOn } from "../state/review.ts";
import { topOfView } from "./arrange.ts";
import { goToCard, sectionOf } from "./review-moves.ts";

/** Each card in page order, with its element. A file that is closed or not read yet stands in for those that it would show. */
function listCards(): { key: string; element: Element }[] {
  const within = (holder: ParentNode): ReturnType<typeof listCards> =>
    Array.from(holder.querySelectorAll<HTMLElement>(".card"), (element) => ({
      key: element.dataset.key ?? "",
      element,
    }));
  const { route, changes, filter } = app.state;
  if (route.view !== "changes") return within(document);
  return listedFiles().flatMap(({ path }) => {
    const threads = threadsOn(changes, path).filter((thread) => passes(thread, filter));
    const element = sectionOf(path);
    if (!element) return [];
    return element.querySelector(".page")
      ? within(element)
      : threads.map(({ comment }) => ({ key: comment.id, element }));
  });
}

export function cardKeys(): string[] {
  return listCards().map(({ key }) => key);
}

/** With no card in front, starts from `following`, or else from what is in view. */
export function stepCard(by: 1 | -1, following: string | undefined): void {
  const [cards, ceiling] = [listCards(), topOfView()];
  const indexOf = (wanted: string | undefined): number => cards.findIndex(({ key }) => key === wanted);
  const inView = cards.findIndex(
    ({ element }) => element.getBoundingClientRect()[element.matches(".card") ? "top" : "bottom"] >= ceiling,
  );
  const current = indexOf(app.state.active);
  const next = [indexOf(following), inView].find((index) => index >= 0) ?? 0;
  const key = cards.at((current >= 0 ? current + by : next + Math.min(by, 0)) % cards.length)?.key;
  if (key) void goToCard(key);
}
