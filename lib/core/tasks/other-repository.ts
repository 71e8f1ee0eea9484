import { homedir } from "node:os";
import { isAbsolute } from "node:path";
import { invalidInput } from "../../model/errors.ts";
import { View } from "../read/view.ts";
import { openWorkspace } from "../workspace.ts";
import type { Provider, Task } from "./task.ts";

/** Set in hooks, where they would make any folder mean this repository. */
const THIS_REPOSITORY = /^GIT_(?:DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|OBJECT_DIRECTORY|PREFIX)$/;

/**
 * `margin:NAME/ID`. The user's settings say where NAME is: a path would differ between people, and a committed one could
 * have git run in a folder whose settings the clone wrote.
 */
export const otherRepository: Provider = (uri, { workspace: { env }, settings }) => {
  const [, name, id] = /^margin:(.+)\/([0-9a-z]+)$/i.exec(uri) ?? [];
  if (name === undefined || id === undefined) return undefined;
  return async (): Promise<Task> => {
    const key = `margin.repository.${name}.path`;
    const folder = settings.get(key)?.replace(/^~(?=\/|$)/, () => env.HOME || homedir()) ?? "";
    if (!isAbsolute(folder))
      throw invalidInput(`it is not known where '${name}' is`, `Give its whole path in git's setting ${key}.`);
    const others = Object.fromEntries(Object.entries(env).filter(([variable]) => !THIS_REPOSITORY.test(variable)));
    const { thread } = await new View(await openWorkspace(folder, { env: others })).find(id);
    const title = thread.root?.deleted ? undefined : thread.root?.body.trim().split("\n")[0];
    return { state: thread.status === "open" ? "open" : "closed", title };
  };
};
