import type { Property } from "csstype";
import { describe, ToolipsError } from "../../base/error.ts";
import { checkedBlock, type Declarations, writeDeclarations } from "./declarations.ts";
import { Sheet } from "./sheet.ts";
import { checkedPrelude } from "./style.ts";
import { safeCssValue } from "./value.ts";

/** Words that the `animation` property would not read as a name. */
const KEYWORD =
  /^(none|auto|default|inherit|initial|unset|revert(-layer)?|linear|ease(-in)?(-out)?|step-(start|end)|infinite|normal|reverse|alternate(-reverse)?|forwards|backwards|both|running|paused)$/i;

/**
 * The frames of an animation, under `from`, `to` or a percentage.
 *
 * @example
 * const fade: Frames = { from: { opacity: 0 }, to: { opacity: 1 } };
 */
export type Frames = { from?: Declarations; to?: Declarations; [offset: `${string}%`]: Declarations };

/**
 * How an animation plays.
 *
 * @example
 * const slow: AnimationOptions = { duration: 2000, iterations: "infinite" };
 */
export interface AnimationOptions {
  /** A CSS time, or milliseconds. Default: `"1s"`. */
  duration?: string | number;
  /** A CSS time, or milliseconds. */
  delay?: string | number;
  easing?: Property.AnimationTimingFunction;
  iterations?: number | "infinite";
  direction?: Property.AnimationDirection;
  fill?: Property.AnimationFillMode;
}

/** A CSS time from a string or a number of milliseconds. */
export function cssTime(time: string | number): string {
  return typeof time === "number" ? `${time}ms` : time;
}

/**
 * An animation, as `keyframes` makes it. Applying it to a Component plays it there.
 *
 * @example
 * const spin: KeyFrames = keyframes("spin", { to: { rotate: "1turn" } }, { iterations: "infinite" });
 */
export class KeyFrames extends Sheet {
  readonly name: string;

  constructor(name: string, frames: Frames, options: AnimationOptions = {}) {
    if (!/^-?[a-z_\u00a0-\ud7ff][\w\u00a0-\ud7ff-]*$/i.test(name) || KEYWORD.test(name)) {
      throw new ToolipsError(
        "BAD_CSS",
        `${describe(name)} cannot name an animation: use letters, digits and hyphens, and no keyword of the animation property.`,
      );
    }
    const steps = Object.entries(checkedBlock(frames)).map(
      ([offset, declarations]) => `${checkedPrelude(offset)}{${writeDeclarations(declarations)}}`,
    );
    const { duration = "1s", delay, easing, iterations, direction, fill } = options;
    const count = iterations === Number.POSITIVE_INFINITY ? "infinite" : iterations;
    const parts = [
      name,
      cssTime(duration),
      easing,
      delay && cssTime(delay),
      count?.toString(),
      direction,
      fill,
    ];
    const animation = parts.filter(Boolean).join(" ");
    super([`@keyframes ${name}{${steps.join("")}}`], [], safeCssValue(animation));
    this.name = name;
  }
}

/**
 * Makes an animation.
 *
 * @example
 * const fade = keyframes("fade", { from: { opacity: 0 }, to: { opacity: 1 } }, { duration: "1s" });
 * div("notice").style(fade);
 */
export function keyframes(name: string, frames: Frames, options?: AnimationOptions): KeyFrames {
  return new KeyFrames(name, frames, options);
}
