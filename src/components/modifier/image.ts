import { ToolipsError } from "../../base/error.ts";

/** An image: its URL, or its bytes. */
export type ImageSource = string | URL | Uint8Array;

const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^\x89PNG/, "png"],
  [/^\xff\xd8\xff/, "jpeg"],
  [/^GIF8/, "gif"],
  [/^RIFF.{4}WEBP/s, "webp"],
  [/^.{4}ftypavi[fs]/s, "avif"],
  [/^BM/, "bmp"],
  [/<svg[\s>]/, "svg+xml"],
];

/** The URL of an image. Bytes become a `data:` URL of the type given (`"png"` or `"image/png"`) or detected. */
export function imageUrl(image: ImageSource, type?: string): string {
  if (!(image instanceof Uint8Array)) return `${image}`;
  let bytes = "";
  for (let start = 0; start < image.length; start += 8192) {
    bytes += String.fromCharCode(...image.subarray(start, start + 8192));
  }
  const start = bytes.slice(0, 1024);
  const subtype =
    type?.replace(/^image\//i, "") ?? SIGNATURES.find(([signature]) => signature.test(start))?.[1];
  if (subtype === undefined || !/^[\w.+-]+$/.test(subtype)) {
    throw new ToolipsError(
      "BAD_IMAGE",
      'These bytes are not PNG, JPEG, GIF, WebP, AVIF, BMP or SVG. Give their media type, such as "image/tiff".',
    );
  }
  return `data:image/${{ svg: "svg+xml", jpg: "jpeg" }[subtype] ?? subtype};base64,${btoa(bytes)}`;
}
