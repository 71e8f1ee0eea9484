import { expect, onTestFinished, test, vi } from "vitest";
import { ADA, BO, createRepo } from "../support/sandbox.ts";
import { comment, GUIDE } from "./story.ts";

const NOON = new Date("2030-06-01T12:00:00.000Z");
const LATER = new Date("2030-06-01T12:05:00.000Z");
const A_YEAR_ON = new Date("2031-06-01T12:00:00.000Z");

function setClock(time) {
  vi.setSystemTime(time);
  onTestFinished(() => vi.useRealTimers());
}

/** Ada and Bo each have a clone with the same thread in it. */
async function shareThread() {
  const adaRepo = createRepo(GUIDE);
  const { id } = await comment(adaRepo, "Needs an example.");
  adaRepo.commit();
  const boRepo = adaRepo.clone();
  const ada = await adaRepo.open({ author: ADA });
  const bo = await boRepo.open({ author: BO });

  /** Each commits and merges the other's commit. Both must then show the same thread, which is returned. */
  async function exchange() {
    for (const repo of [adaRepo, boRepo]) {
      repo.git("commit", "--all", "--allow-empty", "--message", `Work in ${repo.dir}`);
    }
    adaRepo.git("fetch", boRepo.dir);
    boRepo.git("fetch", adaRepo.dir);
    for (const repo of [adaRepo, boRepo]) repo.git("merge", "--no-edit", "FETCH_HEAD");
    const thread = await ada.show({ id });
    expect(await bo.show({ id })).toEqual(thread);
    return thread;
  }
  return { id, ada, bo, adaRepo, boRepo, exchange };
}

test("resolve and reply: open again, until someone who saw the reply resolves", async () => {
  const { id, ada, bo, exchange } = await shareThread();
  await bo.reply({ id, body: "Wait, one more thing." });
  await ada.resolve({ id });
  expect(await exchange()).toMatchObject({
    comment: { status: "open" },
    replies: [{ author: BO, body: "Wait, one more thing." }],
  });

  await ada.resolve({ id });
  expect((await exchange()).comment.status).toBe("resolved");
});

test("resolve and reopen: open, though the resolve came later", async () => {
  const { id, ada, bo, exchange } = await shareThread();
  await bo.resolve({ id });
  await bo.reopen({ id });
  await ada.resolve({ id });
  expect((await exchange()).comment.status).toBe("open");
});

test("a resolve from a clock that is a year ahead can be reopened", async () => {
  const { id, ada, bo, exchange } = await shareThread();
  setClock(A_YEAR_ON);
  await ada.resolve({ id });
  setClock(NOON);
  expect((await exchange()).comment.status).toBe("resolved");

  await bo.reopen({ id });
  expect((await exchange()).comment.status).toBe("open");
});

test("edit and edit: the later shows, and the other is listed until someone edits again", async () => {
  const { id, ada, bo, exchange } = await shareThread();
  setClock(NOON);
  await ada.edit({ id, body: "Ada's wording." });
  setClock(LATER);
  await bo.edit({ id, body: "Bo's wording." });
  expect((await exchange()).comment).toMatchObject({
    body: "Bo's wording.",
    concurrentEdits: [{ author: ADA, body: "Ada's wording.", at: NOON.toISOString() }],
  });

  await ada.edit({ id, body: "Agreed wording." });
  const { comment: settled } = await exchange();
  expect(settled.body).toBe("Agreed wording.");
  expect(settled.concurrentEdits ?? []).toEqual([]);
});

test("two edits in one millisecond: both clones pick the same, and keep the other", async () => {
  const { id, ada, bo, exchange } = await shareThread();
  setClock(NOON);
  await ada.edit({ id, body: "Ada's wording." });
  await bo.edit({ id, body: "Bo's wording." });
  const { comment: edited } = await exchange();
  expect([edited, ...edited.concurrentEdits].map(({ body }) => body).sort()).toEqual([
    "Ada's wording.",
    "Bo's wording.",
  ]);
});

test("delete and reply: the text stays gone, and the reply shows under a placeholder", async () => {
  const { id, ada, bo, exchange } = await shareThread();
  await ada.delete({ id });
  await bo.reply({ id, body: "Added one." });
  const thread = await exchange();
  expect(thread).toMatchObject({ comment: { placeholder: "deleted", body: "" }, replies: [{ body: "Added one." }] });
  expect(JSON.stringify(thread)).not.toContain("Needs an example.");
  expect(await ada.list({})).toMatchObject([{ id, placeholder: "deleted" }]);
});

test("a reply picked without its thread shows under a placeholder, and is whole when the rest arrives", async () => {
  const { ada, bo, adaRepo, boRepo, exchange } = await shareThread();
  const { id } = await bo.add({ document: "guide.md", quote: "brown fox", body: "Which fox?" });
  boRepo.commit();
  await bo.reply({ id, body: "The quick one." });
  const replied = boRepo.commit();

  adaRepo.git("fetch", boRepo.dir);
  adaRepo.git("cherry-pick", replied);
  expect(await ada.show({ id })).toMatchObject({
    comment: { id, documentId: "guide.md", placeholder: "absent", body: "" },
    replies: [{ body: "The quick one." }],
  });

  await exchange();
  const whole = await ada.show({ id });
  expect(whole).toEqual(await bo.show({ id }));
  expect(whole).toMatchObject({ comment: { body: "Which fox?" }, replies: [{ body: "The quick one." }] });
  expect(whole.comment.placeholder).toBeUndefined();
});
