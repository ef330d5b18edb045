import { describe, nearest, ToolipsError } from "../../base/error.ts";
import type { ComponentModifier } from "../modifier/component-modifier.ts";

/** How far an event's files have got. Sizes are in bytes, for all the files together. */
export interface UploadProgress {
  /** The sender's names for the files. */
  readonly names: readonly string[];
  readonly loaded: number;
  readonly total: number;
  /** A whole number from 0 to 100. */
  readonly percent: number;
}

/** Why an event's files will not arrive. The message is fit to show to the user. */
export interface UploadFailure {
  readonly code: string;
  readonly message: string;
}

/**
 * What files a `change`, `submit` or `drop` callback takes, and what happens while they are on their way.
 *
 * @example
 * picker.on("change", save, { upload: { accept: "image/*", maxSize: 5_000_000 } });
 */
export interface UploadOptions {
  /** Media types and extensions, as in HTML: `"image/*,.pdf"`. Default: a file input's own `accept`. */
  accept?: string;
  /** The most bytes in one file. Default: the server's `limits.upload`. */
  maxSize?: number;
  /** Default: the server's `limits.files`. */
  maxFiles?: number;
  /** Runs at the start, at most ten times a second after that, and at the end. */
  onProgress?: (cm: ComponentModifier, progress: UploadProgress) => unknown;
  /** Runs in place of the callback after a refusal, a failure or a cancel. The browser then shows nothing itself. */
  onFailure?: (cm: ComponentModifier, failure: UploadFailure) => unknown;
}

type Rule = readonly [allowed: string, check: (value: unknown) => boolean];

const PATTERN = /^\s*(\.[^\s,]+|[^\s,/]+\/[^\s,/]+)\s*$/;
const COUNT: Rule = ["a number from 1 up", (value) => typeof value === "number" && value >= 1];
const CALLBACK: Rule = ["a function", (value) => typeof value === "function"];
const RULES = new Map<string, Rule>([
  [
    "accept",
    [
      'media types and extensions such as "image/*,.pdf"',
      (value) => typeof value === "string" && value.split(",").every((part) => PATTERN.test(part)),
    ],
  ],
  ["maxSize", COUNT],
  ["maxFiles", COUNT],
  ["onProgress", CALLBACK],
  ["onFailure", CALLBACK],
]);

/** Refuses options that would not limit what their author meant to. */
export function checkUploadOptions(event: string, options: UploadOptions): void {
  const refuse = (why: string): never => {
    throw new ToolipsError("BAD_OPTION", why);
  };
  if (!/^(change|submit|drop)$/.test(event))
    refuse(
      `Files come with change, submit and drop, but the option upload was given for ${describe(event)}.`,
    );
  if (typeof options !== "object" || options === null)
    refuse(`The option upload is ${describe(options)}. It must be an object such as { maxSize: 1e6 }.`);
  for (const [name, value] of Object.entries(options)) {
    const [allowed, check] =
      RULES.get(name) ??
      refuse(`There is no option upload.${name}. Did you mean upload.${nearest(name, [...RULES.keys()])}?`);
    if (value !== undefined && !check(value))
      refuse(`The option upload.${name} is ${describe(value)}. It must be ${allowed}.`);
  }
}
