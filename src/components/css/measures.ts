import { describe, ToolipsError } from "../../base/error.ts";

type Measure<Unit extends string> = (amount: number) => `${number}${Unit}`;
type Amount = string | number;

function finite(amount: number): number {
  if (Number.isFinite(amount)) return amount;
  throw new ToolipsError("BAD_CSS", `A CSS measure takes a finite number, but ${describe(amount)} came.`);
}

function measure<Unit extends string>(unit: Unit): Measure<Unit> {
  return (amount) => `${finite(amount)}${unit}`;
}

/** A transform whose bare numbers are in `unit`. */
function transform(name: string, unit: string): (...amounts: [Amount, ...Amount[]]) => string {
  return (...amounts) =>
    `${name}(${amounts.map((amount) => (typeof amount === "number" ? finite(amount) + unit : amount)).join(", ")})`;
}

/**
 * Measures, colours and transforms. In a transform, a bare number is pixels or degrees.
 *
 * @example
 * div().style({ width: css.percent(50), color: css.rgba(0, 0, 0, 0.5), transform: css.rotate(45) });
 */
export const css = {
  px: measure("px"),
  pt: measure("pt"),
  inch: measure("in"),
  pc: measure("pc"),
  mm: measure("mm"),
  cm: measure("cm"),
  em: measure("em"),
  rem: measure("rem"),
  percent: measure("%"),
  seconds: measure("s"),
  ms: measure("ms"),
  deg: measure("deg"),
  turn: measure("turn"),
  rgba: (red: number, green: number, blue: number, alpha = 1): string =>
    `rgba(${[red, green, blue, alpha].map(finite).join(", ")})`,
  translate: transform("translate", "px"),
  translateX: transform("translateX", "px"),
  translateY: transform("translateY", "px"),
  translateZ: transform("translateZ", "px"),
  perspective: transform("perspective", "px"),
  rotate: transform("rotate", "deg"),
  rotateX: transform("rotateX", "deg"),
  rotateY: transform("rotateY", "deg"),
  skew: transform("skew", "deg"),
  skewX: transform("skewX", "deg"),
  skewY: transform("skewY", "deg"),
  scale: transform("scale", ""),
  scaleX: transform("scaleX", ""),
  scaleY: transform("scaleY", ""),
  matrix: transform("matrix", ""),
} as const;
