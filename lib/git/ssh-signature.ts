import { spawn } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { MarginError } from "../model/errors.ts";
import type { Environment } from "./git.ts";
import { findProgram } from "./programs.ts";
import { expandHome, type Settings } from "./settings.ts";
import { inTemporaryFolder } from "./temporary-folder.ts";

/** With a namespace of its own, a commit's signature cannot be passed off as a verdict's, or the other way round. */
const NAMESPACE = "git-margin";
const PUBLIC_KEY = /^(?:key::|(?:sk-)?(?:ssh|ecdsa)-\S+ )/;
/** Tells the path of an SSH key that is missing from the name of a GPG key. */
const KEY_PATH = /\.pub$|(?:^|[\\/])\.ssh[\\/]/;

/** Signs and verifies as git does, with `ssh-keygen -Y` or the user's `gpg.ssh.program`. */
export class SshSignatures {
  readonly #settings: Settings;
  readonly #env: Environment;
  readonly #root: string;

  constructor({ root, env }: { root: string; env: Environment }, settings: Settings) {
    this.#settings = settings;
    this.#env = env;
    this.#root = root;
  }

  /** Undefined if `user.signingkey` is no SSH key. */
  async sign(text: string): Promise<string | undefined> {
    const key = this.#settings.get("user.signingkey");
    if (!key) return undefined;
    const isLiteral = PUBLIC_KEY.test(key);
    const path = this.pathOf(key);
    const format = this.#settings.get("gpg.format");
    const isSsh = isLiteral || format === "ssh" || existsSync(path) || (format === undefined && KEY_PATH.test(key));
    if (!isSsh) return undefined;
    return inScratch(async (write) => {
      const [keyFile, file] = [isLiteral ? write("key", key.replace(/^key::/, "")) : path, write("verdict", text)];
      const { code, output } = await this.#run(["-Y", "sign", "-n", NAMESPACE, "-f", keyFile, file]);
      if (code === 0) return readFileSync(`${file}.sig`, "utf8").replaceAll("\r", "");
      throw new MarginError("failure", `could not sign the verdict: ${output.trim()}`, {
        hint: "Check `git config user.signingkey`, and that its key is unlocked. Nothing was written.",
      });
    });
  }

  /**
   * Gives the key's fingerprint if the signature is valid for `principal`. `signers` is an allowed-signers file's text.
   */
  verify(text: string, signature: string, principal: string, signers: string): Promise<string | undefined> {
    if (/\p{Cc}/u.test(principal)) return Promise.resolve(undefined);
    return inScratch(async (write) => {
      const files = ["-f", write("signers", signers), "-s", write("signature", signature)];
      const { code, output } = await this.#run(["-Y", "verify", "-n", NAMESPACE, "-I", principal, ...files], text);
      return code === 0 ? /^Good .* key (\S+)\r?$/m.exec(output)?.[1] : undefined;
    });
  }

  /** A path from git's settings, which may start at the home folder. */
  pathOf(setting: string): string {
    return resolve(this.#root, expandHome(setting, this.#env));
  }

  #run(args: readonly string[], input = ""): Promise<{ code: number | null; output: string }> {
    const name = this.#settings.get("gpg.ssh.program") || "ssh-keygen";
    const program = /[\\/]/.test(name) ? this.pathOf(name) : findProgram(name, this.#env);
    const hint = "Install OpenSSH 8.2 or later, and put it on the PATH.";
    const missing = (cause?: unknown): Error =>
      new MarginError("failure", `${name} could not be started`, { hint, cause });
    if (program === undefined) return Promise.reject(missing());
    return new Promise((settle, fail) => {
      const child = spawn(program, args, { env: this.#env });
      let output = "";
      for (const stream of [child.stdout, child.stderr])
        stream.on("data", (chunk) => {
          output += chunk;
        });
      child.stdin.on("error", () => {}).end(input);
      child.on("close", (code) => settle({ code, output }));
      child.on("error", (cause) => fail(missing(cause)));
    });
  }
}

function inScratch<Result>(work: (write: (name: string, text: string) => string) => Promise<Result>): Promise<Result> {
  return inTemporaryFolder((folder) => {
    return work((name, text) => {
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    });
  });
}
