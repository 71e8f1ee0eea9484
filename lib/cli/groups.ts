import type { CommandGroup } from "./command.ts";
import { agents } from "./groups/agents.ts";
import { browser } from "./groups/browser.ts";
import { exchange } from "./groups/exchange.ts";
import { git } from "./groups/git.ts";
import { github } from "./groups/github.ts";
import { review } from "./groups/review.ts";
import { threads } from "./groups/threads.ts";

export const GROUPS: readonly CommandGroup[] = [threads, review, git, agents, browser, exchange, github];
