import { type Callback, div, HttpError, img, listener, p, progress, route, section, view } from "toolips";
import { Button, Field, toast } from "toolips/ui";
import { sql } from "./database.ts";
import { tellOthers } from "./layout.ts";
import type { Product } from "./products.ts";

/** How each kind of image begins, in hexadecimal. */
const signatures = {
  "image/png": /^89504e47/,
  "image/jpeg": /^ffd8ff/,
  "image/webp": /^52494646.{8}57454250/,
};

/** A file's name and type are the sender's claims, so its first bytes decide. */
function imageType(bytes: Buffer): string | undefined {
  const start = bytes.toString("hex", 0, 12);
  return Object.entries(signatures).find(([, signature]) => signature.test(start))?.[0];
}

export const Photo = view("Photo", ({ product }: { product: Product }, self) => {
  const stored = () => sql("SELECT version FROM photos WHERE product = ?").pluck().get(product.id);
  const local = self.local(() => ({ version: stored(), sending: false, percent: 0, problem: "" }));

  const finish = (problem = "") => Object.assign(local, { version: stored(), sending: false, problem });

  const store: Callback = async (cm) => {
    const [file] = cm.event.files;
    cm.setValue("photo", "");
    if (!file) return;
    const bytes = Buffer.from(await file.bytes());
    const type = imageType(bytes);
    if (!type) return finish(`${file.name} is not a PNG, JPEG or WebP image.`);
    sql(`INSERT INTO photos (product, type, bytes) VALUES (?, ?, ?) ON CONFLICT DO UPDATE
      SET type = excluded.type, bytes = excluded.bytes, version = version + 1`).run(product.id, type, bytes);
    tellOthers(cm, `changed the photo of ${product.sku}`);
    toast(cm, "Photo saved.", { kind: "success" });
    return finish();
  };

  const accept = Object.keys(signatures).join();
  const onchange = listener(store, {
    upload: {
      maxSize: 10 * 1024 * 1024,
      onProgress: (_, { percent }) => Object.assign(local, { sending: true, percent }),
      onFailure: (cm, { code, message }) => {
        finish(code === "UPLOAD_CANCELLED" ? "" : message);
        cm.setValue("photo", "");
      },
    },
  });

  const src = self.href(`/products/${product.id}/photo?v=${local.version}`);
  return section(
    { class: "card photo" },
    div(
      "preview",
      local.version ? img({ src, alt: product.name }) : p({ class: "quiet", text: "No photo yet" }),
    ),
    Field({
      id: "photo",
      name: "photo",
      label: "Photo",
      type: "file",
      accept,
      onchange,
      error: local.problem,
    }),
    div(
      "sending",
      { hidden: !local.sending },
      progress("bar", { max: 100, value: local.percent, "aria-label": "Upload" }),
      Button({ text: "Cancel" }).on("click", (cm) => cm.cancelUploads()),
    ),
  );
});

export const photoFile = route("GET /products/:id(\\d+)/photo", (c) => {
  const photo = sql<[number], { type: string; bytes: Buffer }>(
    "SELECT type, bytes FROM photos WHERE product = ?",
  ).get(Number(c.params.id));
  if (!photo) throw new HttpError(404, "That product has no photo.");
  c.respond(photo.bytes, {
    headers: {
      "Content-Type": photo.type,
      "Cache-Control": "private, no-cache",
      "X-Content-Type-Options": "nosniff",
    },
  });
});
