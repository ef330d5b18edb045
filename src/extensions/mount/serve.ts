import { channel } from "node:diagnostics_channel";
import type { ReadStream } from "node:fs";
import { basename, extname } from "node:path";
import { onFirstUse } from "../../base/first-use.ts";
import { ToolipsError } from "../../components/index.ts";
import { type Connection, HttpError } from "../../server/index.ts";
import { locate } from "./files.ts";
import type { Mount } from "./mount.ts";

/** `toolips dev` listens here. */
const served = channel("toolips:mount");
const mimeTypes = onFirstUse<typeof import("mime-types")>("mime-types");
const send = onFirstUse<typeof import("send")>("send");

export async function serveMounted(c: Connection, mounted: Mount): Promise<void> {
  const { prefix, source, isFolder, index } = mounted;
  const slashed = isFolder && c.url.pathname.endsWith("/");
  const steps = isFolder ? c.path.replace(/\/$/, "").split("/").slice(prefix.split("/").length) : [];
  const segments = steps.map(decodeURIComponent);
  const found = await locate(source, segments);
  if (found && !found.isFolder && !slashed)
    return sendFile(c, found.path, segments.at(-1) ?? basename(source), mounted);

  for (const name of found?.isFolder ? index : []) {
    const page = await locate(source, [...segments, name]);
    if (!page || page.isFolder) continue;
    // Behind a slash, the page's relative links stay inside its folder.
    return slashed
      ? sendFile(c, page.path, name, mounted)
      : c.redirect(`${c.url.pathname}/${c.url.search}`, 301);
  }
  throw new HttpError(404);
}

/** The type goes by `name`, which differs from the file's own when it is a link. */
function sendFile(c: Connection, path: string, name: string, { cacheControl }: Mount): Promise<void> {
  if (served.hasSubscribers) served.publish([path, c.url.pathname]);
  const defaults = {
    "content-type": mimeTypes().contentType(extname(name)) || "application/octet-stream",
    "cache-control": cacheControl,
    "x-content-type-options": "nosniff",
  };
  for (const [header, value] of Object.entries(defaults))
    if (!c.getHeader(header)) c.setHeader(header, value);
  return new Promise((resolve, reject) => {
    const response = c.takeOver();
    const watch = (file: ReadStream): void => {
      const promised = Number(response.getHeader("content-length"));
      // send closes the file with the response's socket, which a pipelined response may never get.
      c.onEnd(() => file.destroy());
      // send would end the answer as if it were whole, and leave the client waiting for the rest.
      file.once("end", () => {
        if (file.bytesRead === promised) return;
        response.destroy();
        reject(new ToolipsError("MOUNT_CHANGED", `${path} changed its size while it was being sent.`));
      });
    };
    c.onEnd(resolve);
    send()(c.request, encodeURIComponent(path), { dotfiles: "allow", index: false })
      .on("error", (error: Error & { status: number; headers?: Record<string, string> }) =>
        reject(
          error.status < 500 ? new HttpError(error.status, undefined, { headers: error.headers }) : error,
        ),
      )
      .on("stream", watch)
      .pipe(response);
  });
}
