import { isAbsolute } from "node:path";
import { REPOSITORY_UNSET } from "../../git/git.ts";
import { expandHome } from "../../git/settings.ts";
import { invalidInput } from "../../model/errors.ts";
import { View } from "../read/view.ts";
import { openWorkspace } from "../workspace.ts";
import type { Provider, Task } from "./task.ts";

/**
 * `margin:NAME/ID`. The user's settings say where NAME is: a path would differ between people, and a committed one could
 * have git run in a folder whose settings the clone wrote.
 */
export const otherRepository: Provider = (uri, { workspace: { env }, settings }) => {
  const [, name, id] = /^margin:(.+)\/([0-9a-z]+)$/i.exec(uri) ?? [];
  if (name === undefined || id === undefined) return undefined;
  return async (): Promise<Task> => {
    const key = `margin.repository.${name}.path`;
    const folder = expandHome(settings.get(key) ?? "", env);
    if (!isAbsolute(folder))
      throw invalidInput(`it is not known where '${name}' is`, `Give its whole path in git's setting ${key}.`);
    const { thread } = await new View(await openWorkspace(folder, { env: { ...env, ...REPOSITORY_UNSET } })).find(id);
    const title = thread.root?.deleted ? undefined : thread.root?.body.trim().split("\n")[0];
    return { state: thread.status === "open" ? "open" : "closed", title };
  };
};
