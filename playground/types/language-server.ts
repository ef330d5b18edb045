import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { pathToFileURL } from "node:url";
import { ToolipsError } from "toolips";
import { type Message, readMessages, writeMessage } from "./messages.ts";

const MOST_HEAP_MB = 1024;
/** A server that takes longer over one answer, in milliseconds, is ended. */
const PATIENCE = 60_000;
/** TypeScript 7 runs as a child of its launcher, and a group is ended as one. Elsewhere it ends with its input. */
const HAS_GROUPS = process.platform !== "win32";

const MARKDOWN = ["markdown"];
const CAPABILITIES = {
  textDocument: {
    hover: { contentFormat: MARKDOWN },
    completion: { completionItem: { labelDetailsSupport: true, documentationFormat: MARKDOWN } },
    signatureHelp: { signatureInformation: { activeParameterSupport: true } },
  },
};

/** The playground's end of one language server's process. */
export class LanguageServer {
  readonly ended: Promise<void>;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #waiting = new Map<Message["id"], (answer: Message | Error) => void>();
  readonly #ready: Promise<unknown>;
  #requests = 0;
  #lastOutput = "";
  #ending: Error | undefined;

  /** `command` has the arguments for Node. */
  constructor(command: string[], folder: string) {
    const child = spawn(process.execPath, [`--max-old-space-size=${MOST_HEAP_MB}`, ...command], {
      env: { ...process.env, GOMEMLIMIT: `${MOST_HEAP_MB}MiB` },
      detached: HAS_GROUPS,
      windowsHide: true,
    });
    this.#child = child;
    // A write to a process that has ended fails, and `close` says why.
    child.stdin.on("error", () => {});
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.#lastOutput = /^\w*(error|panic)\b.*/im.exec(text)?.[0].slice(0, 300) ?? this.#lastOutput;
    });
    child.on("error", (error) => this.end(error.message));
    child.once("exit", (code, signal) => this.end(this.#lastOutput || (signal ?? `exit code ${code}`)));
    this.ended = new Promise((resolve) => child.once("close", () => resolve()));
    this.#listen().catch((error: Error) => this.end(error.message));
    const rootUri = pathToFileURL(folder).href;
    this.#ready = this.#request("initialize", {
      processId: process.pid,
      rootUri,
      capabilities: CAPABILITIES,
    }).then(
      () => writeMessage(child.stdin, { method: "initialized", params: {} }),
      (error: Error) => this.end(error.message),
    );
  }

  get hasEnded(): boolean {
    return this.#ending !== undefined;
  }

  /** Notifications and requests reach the server in the order of their calls. */
  notify(method: string, params: object): void {
    void this.#ready.then(() => writeMessage(this.#child.stdin, { method, params }));
  }

  request<Result>(method: string, params: object): Promise<Result | null> {
    return this.#ready.then(() => this.#request(method, params) as Promise<Result | null>);
  }

  /** Each request that waits fails with this reason. */
  end(reason: string): void {
    if (this.#ending) return;
    this.#ending = new ToolipsError("TYPES_FAILED", `TypeScript's language server stopped (${reason}).`);
    for (const settle of this.#waiting.values()) settle(this.#ending);
    const { pid, stdin } = this.#child;
    stdin.destroy();
    try {
      if (HAS_GROUPS && pid !== undefined) process.kill(-pid, "SIGKILL");
      else this.#child.kill("SIGKILL");
    } catch {
      // The group has ended by itself.
    }
  }

  #request(method: string, params: object): Promise<unknown> {
    if (this.#ending) return Promise.reject(this.#ending);
    const id = ++this.#requests;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => this.end(`no answer within ${PATIENCE / 1000} s`), PATIENCE);
      this.#waiting.set(id, (answer) => {
        clearTimeout(timer);
        this.#waiting.delete(id);
        if (answer instanceof Error) reject(answer);
        else if (answer.error)
          reject(new ToolipsError("TYPES_FAILED", `TypeScript failed: ${answer.error.message}`));
        else resolve(answer.result ?? null);
      });
      writeMessage(this.#child.stdin, { id, method, params });
    });
  }

  async #listen(): Promise<void> {
    for await (const message of readMessages(this.#child.stdout)) {
      const { id, method } = message;
      if (method === undefined) this.#waiting.get(id)?.(message);
      // It asks only for what it can do without, such as being told of new settings.
      else if (id !== undefined) writeMessage(this.#child.stdin, { id, result: null });
    }
  }
}
