import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { HttpError, route, type Upload } from "toolips";

const KEPT_IMAGES = 200;

/** SVG is left out, since it can hold scripts. */
export const IMAGE_TYPES = "image/png,image/jpeg,image/gif,image/webp";

/** All the processes of one machine share the folder. */
const folder = (): string => process.env.CHAT_IMAGES ?? ".toolips/chat-images";

/** Keeps an image under a name of our own, and drops the oldest. */
export async function keepImage(file: Upload): Promise<string> {
  const name = `${Date.now()}-${crypto.randomUUID()}.${/png|gif|webp/.exec(file.type)?.[0] ?? "jpeg"}`;
  await file.saveTo(join(folder(), name));
  const old = (await readdir(folder())).filter(isImageName).sort().slice(0, -KEPT_IMAGES);
  await Promise.all(old.map((each) => rm(join(folder(), each), { force: true })));
  return name;
}

function isImageName(name: string): boolean {
  return /^\d+-[\da-f-]{36}\.(png|jpeg|gif|webp)$/.test(name);
}

export const images = route("GET /images/:name", async ({ params: { name } }) => {
  const bytes = isImageName(name) && (await readFile(join(folder(), name)).catch(() => undefined));
  if (!bytes) throw new HttpError(404);
  // The type is only the sender's claim, so the browser must not guess another.
  const headers = {
    "content-type": `image/${name.split(".")[1]}`,
    "x-content-type-options": "nosniff",
    "cache-control": "private, max-age=86400",
  };
  return new Response(bytes, { headers });
});
