import { MarginError } from "../../model/errors.ts";
import { isRecord, isString } from "../../model/shapes.ts";
import { chooseAddress, isNamedByUser, lookForToken, parseRemoteUrl } from "../github/address.ts";
import { createClient } from "../github/transport.ts";
import type { Provider, Task } from "./task.ts";

/** An issue or a pull request, by its address. A committed link must not choose the host that is asked. */
export const gitHubIssue: Provider = (uri, { workspace: { env }, signal }) => {
  const [, page = "", number] = /^(https:\/\/[^?#]+?)\/(?:issues|pull)\/([1-9]\d{0,8})(?:[/?#].*)?$/i.exec(uri) ?? [];
  const repository = parseRemoteUrl(page);
  if (!repository || !isNamedByUser(env, repository.host)) return undefined;
  return async (): Promise<Task> => {
    const { host, owner, repo } = repository;
    const address = chooseAddress(env, host);
    // A public issue needs no token.
    const token = await lookForToken(env, address, signal);
    const client = await createClient({ apiUrl: address.apiUrl, token, env, deadline: signal });
    const reply: unknown = (await client.request(`GET /repos/{owner}/{repo}/issues/${number}`, { owner, repo })).data;
    const { state, title, html_url: url } = isRecord(reply) ? reply : { state: undefined, title: "", html_url: "" };
    // GITHUB_API_URL can name a server that has a repository of the same name.
    if (isString(url) && url !== "" && URL.parse(url)?.host !== host)
      throw new MarginError("failure", `${address.apiUrl} does not answer for ${host}.`);
    if (state !== "open" && state !== "closed")
      throw new MarginError("failure", "GitHub's reply is not as documented.");
    return { state, title: isString(title) ? title : undefined };
  };
};
