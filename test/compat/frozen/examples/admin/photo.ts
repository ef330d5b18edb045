import {
  button,
  type Callback,
  type ComponentModifier,
  type Connection,
  div,
  HttpError,
  img,
  input,
  p,
  progress,
  route,
  section,
  type UploadOptions,
} from "toolips";
import { sql } from "./database.ts";
import { showNotice, tellOthers } from "./layout.ts";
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

export function photoCard(c: Connection, product: Product) {
  const preview = () => {
    const version = sql("SELECT version FROM photos WHERE product = ?").pluck().get(product.id);
    const src = c.href(`/products/${product.id}/photo?v=${version}`);
    return div(
      "preview",
      version ? img({ src, alt: product.name }) : p({ class: "quiet", text: "No photo yet" }),
    );
  };

  const finish = (cm: ComponentModifier, problem = "") =>
    cm.set("sending", { hidden: true }).setText("photo-problem", problem).setValue("photo", "");

  const store: Callback = async (cm) => {
    const [file] = cm.event.files;
    if (!file) return;
    const bytes = Buffer.from(await file.bytes());
    const type = imageType(bytes);
    if (!type) return finish(cm, `${file.name} is not a PNG, JPEG or WebP image.`);
    sql(`INSERT INTO photos (product, type, bytes) VALUES (:id, :type, :bytes)
      ON CONFLICT DO UPDATE SET type = :type, bytes = :bytes, version = version + 1`).run({
      id: product.id,
      type,
      bytes,
    });
    tellOthers(cm, `changed the photo of ${product.sku}`);
    showNotice(cm, "Photo saved.");
    return finish(cm.update(preview()));
  };

  const upload: UploadOptions = {
    maxSize: 10 * 1024 * 1024,
    onProgress: (cm, { percent }) => cm.set("sending", { hidden: false }).set("bar", { value: percent }),
    onFailure: (cm, { code, message }) => finish(cm, code === "UPLOAD_CANCELLED" ? "" : message),
  };

  return section(
    { class: "card photo" },
    preview(),
    input("photo", { type: "file", "aria-label": "Photo", accept: Object.keys(signatures).join() }).on(
      "change",
      store,
      { upload },
    ),
    div(
      "sending",
      { hidden: true },
      progress("bar", { max: 100, value: 0, "aria-label": "Upload" }),
      button("cancel", { text: "Cancel" }).on("click", (cm) => cm.cancelUploads()),
    ),
    p("photo-problem", { class: "problem", role: "alert" }),
  );
}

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
