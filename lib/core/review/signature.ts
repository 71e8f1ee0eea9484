import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { readBlobs } from "../../git/objects.ts";
import { readSettings } from "../../git/settings.ts";
import { SshSignatures } from "../../git/ssh-signature.ts";
import { once } from "../../model/collections.ts";
import { invalidInput } from "../../model/errors.ts";
import type { VerdictEvent } from "../../model/events.ts";
import { toCanonicalJson } from "../../model/json.ts";
import { ifPresent } from "../../store/files.ts";
import type { Field } from "../fields.ts";
import type { Workspace } from "../workspace.ts";

export const SIGNERS_FIELD: Field = {
  type: "string",
  describe:
    "Verify verdicts with this SSH allowed-signers file, as the base branch has it; give its path from the root",
};

/** Gives the fingerprint of the key that signed a verdict, if that key may sign as `principal`, by default its author. */
export type Verifier = (verdict: VerdictEvent, principal?: string) => Promise<string | undefined>;

/** With a signature, if the user has an SSH key for signing. That key is a person's, so an `agent:` does not use it. */
export async function signed(workspace: Workspace, verdict: VerdictEvent): Promise<VerdictEvent> {
  if (verdict.by.id.startsWith("agent:")) return verdict;
  const ssh = new SshSignatures(workspace, await readSettings(workspace));
  return { ...verdict, signature: await ssh.sign(signedText(verdict)) };
}

/** Checks against the file `signers` as the revision `base` has it now; without one, against git's own list of signers. */
export async function verifierFor(workspace: Workspace, signers?: { path: string; base: string }): Promise<Verifier> {
  const listed = signers && (await readSigners(workspace, signers));
  // Most verdicts have no signature, and need no settings.
  const prepare = once(async () => {
    const settings = await readSettings(workspace);
    const ssh = new SshSignatures(workspace, settings);
    const own = settings.get("gpg.ssh.allowedsignersfile");
    return { ssh, allowed: listed ?? (own && ifPresent(() => readFileSync(ssh.pathOf(own), "utf8"))) };
  });
  const answers = new Map<string, Promise<string | undefined>>();
  return async (verdict, principal = verdict.by.id) => {
    if (verdict.signature === undefined) return undefined;
    const { ssh, allowed } = await prepare();
    if (!allowed) return undefined;
    const question = [signedText(verdict), verdict.signature, principal] as const;
    const key = JSON.stringify(question);
    if (!answers.has(key)) answers.set(key, ssh.verify(...question, allowed));
    return answers.get(key);
  };
}

async function readSigners({ git }: Workspace, { path, base }: { path: string; base: string }): Promise<string> {
  const [bytes] = await readBlobs(git, [`${base}:${posix.normalize(path)}`]);
  if (bytes) return bytes.toString();
  throw invalidInput(
    `the base has no file '${path}'`,
    "Give --signers a path from the repository's root. The file must be merged first, so that a branch cannot add its own key.",
    { field: "signers" },
  );
}

function signedText(verdict: VerdictEvent): string {
  return toCanonicalJson({ ...verdict, signature: undefined });
}
