import type { Props } from "../element/attribute-types.ts";
import type { Builder } from "../element/builder.ts";
import { Component } from "../element/component.ts";
import { imageUrl } from "../modifier/image.ts";
import { badValue, inputBuilder } from "./input-builder.ts";

/**
 * The props of `base64Img`.
 *
 * @example
 * const plot: Base64ImgProps = { data: await readFile("plot.png"), label: "Sales" };
 */
export type Base64ImgProps = Props<"img"> & {
  /** The image's bytes, or those in base64. */
  data: Uint8Array | string;
  /** The media type, as `"png"` or `"image/png"`. Default: detected from the bytes. */
  type?: string | undefined;
  /** What the image shows, for those who cannot see it. */
  label?: string | undefined;
};

function bytesOf(data: Uint8Array | string): Uint8Array {
  if (data instanceof Uint8Array) return data;
  try {
    return Uint8Array.from(atob(data.replace(/^data:[^,]*;base64,/i, "")), (byte) => byte.charCodeAt(0));
  } catch {
    throw badValue("base64Img", "bytes or base64 text as its data", data);
  }
}

/**
 * An image that is written into the page. `setImage` changes it.
 *
 * @example
 * base64Img("plot", { data: await readFile("plot.png"), label: "Sales by month" });
 */
export const base64Img: Builder<"img", Base64ImgProps> = inputBuilder(
  ({ data, type, label, ...props }: Base64ImgProps) => [
    new Component("img"),
    { alt: label ?? "", ...props, src: imageUrl(bytesOf(data), type) },
  ],
);
