import { once } from "node:events";
import { readSettings, type Settings } from "../../git/settings.ts";
import { inParallel } from "../../model/collections.ts";
import { invalidInput, toMarginError } from "../../model/errors.ts";
import type { Workspace } from "../workspace.ts";
import { commandKey, commandProvider } from "./command.ts";
import { gitHubIssue } from "./github-issue.ts";
import { otherRepository } from "./other-repository.ts";
import type { Inquiry, Provider, Task } from "./task.ts";

/** A command for `https` is for the addresses that margin does not know. */
const PROVIDERS: readonly Provider[] = [gitHubIssue, otherRepository, commandProvider];
const DEFAULT_SECONDS = 10;
const MAX_SECONDS = 3600;
const AT_ONCE = 6;
const MAX_TITLE_LENGTH = 500;

/** Each URI's task. One time limit covers them all, so a clone that links to thousands cannot hold a command up. */
export async function lookUpTasks(workspace: Workspace, uris: readonly string[]): Promise<Map<string, Task>> {
  const settings = await readSettings(workspace);
  const seconds = timeLimit(settings);
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), seconds * 1000);
  const late = unknown(`no answer within ${seconds} s. The limit is git's setting margin.lookupTimeout.`);
  const timeIsUp = once(limit.signal, "abort").then(() => late);
  const inquiry = { workspace, settings, signal: limit.signal };

  const tasks = new Map(uris.map((uri) => [uri, late]));
  await inParallel([...tasks.keys()], AT_ONCE, async (uri) => {
    if (!limit.signal.aborted) tasks.set(uri, await Promise.race([timeIsUp, lookUp(uri, inquiry)]));
  });
  clearTimeout(timer);
  return tasks;
}

async function lookUp(uri: string, inquiry: Inquiry): Promise<Task> {
  try {
    for (const provider of PROVIDERS) {
      const task = await provider(uri, inquiry)?.();
      if (task) return { ...task, title: task.title?.slice(0, MAX_TITLE_LENGTH) };
    }
    return unknown(`it has no provider. Name a command that can look it up, in git's setting ${commandKey(uri)}.`);
  } catch (error) {
    const { message, hint } = toMarginError(error);
    return unknown(hint ? `${message.replace(/\.$/, "")}. ${hint}` : message);
  }
}

function unknown(reason: string): Task {
  return { state: "unknown", reason };
}

function timeLimit(settings: Settings): number {
  const seconds = Number(settings.get("margin.lookuptimeout") ?? DEFAULT_SECONDS);
  if (seconds > 0 && seconds <= MAX_SECONDS) return seconds;
  throw invalidInput("git's setting margin.lookupTimeout is invalid", `Give seconds, up to ${MAX_SECONDS}.`);
}
