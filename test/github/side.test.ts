import { expect, test } from "vitest";
import { actions, scene } from "./scene.ts";

test("in the side layout, a push sends this branch's threads and verdict, and a pull leaves the work tree alone", async () => {
  const { ada, pull, review } = await scene();
  const { repo, margin } = ada;
  await margin.init({ layout: "side" });
  for (const start of [["main"], ["-b", "other"], ["--detach"]]) {
    repo.git("checkout", "--quiet", ...start);
    await ada.add(`On ${start.at(-1)}`, { line: 1 });
  }
  repo.git("checkout", "--quiet", "feature");
  await ada.add("On feature");
  await margin.approve({ body: "Good." });
  expect(actions(await ada.push())).toEqual(["comment as line", "approve"]);
  expect(pull.reviewComments.map(({ body }) => body.split("\n").at(-1))).toEqual(["On feature"]);

  review("Why?");
  pull.general("di", { body: "When?" });
  pull.reviews.create("cy", { event: "REQUEST_CHANGES", body: "No." });
  expect(actions(await ada.pull())).toEqual(["comment", "comment", "request-changes"]);
  expect((await margin.review({ range: "main" })).verdicts).toHaveLength(2);
  await ada.expectSettled();
  expect(repo.git("status", "--porcelain")).toBe("");

  repo.git("checkout", "--quiet", "other");
  expect((await margin.list()).map(({ body }) => body).sort()).toEqual(["On --detach", "On main", "On other"]);
});
