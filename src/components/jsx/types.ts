// What the compiler checks JSX against.
import type { HtmlAttributeNames, SvgAttributeNames } from "../element/attribute-names.ts";
import type { CommonProps, Props, SvgProps } from "../element/attribute-types.ts";
import type { Component } from "../element/component.ts";
import type { Child } from "../element/servable.ts";
import type { Names } from "../events/binding.ts";

/** The browser's events, as they are spelt after `on` in camel case. */
export type CamelEventName =
  | Names<"Click DblClick DoubleClick AuxClick ContextMenu MouseDown MouseUp MouseMove MouseEnter MouseLeave MouseOver MouseOut Wheel">
  | Names<"PointerDown PointerUp PointerMove PointerEnter PointerLeave PointerOver PointerOut PointerCancel">
  | Names<"GotPointerCapture LostPointerCapture TouchStart TouchMove TouchEnd TouchCancel KeyDown KeyUp KeyPress">
  | Names<"Input BeforeInput Change Submit Reset Invalid Select SelectionChange SelectStart Search FormData">
  | Names<"Focus Blur FocusIn FocusOut CompositionStart CompositionUpdate CompositionEnd Copy Cut Paste">
  | Names<"Drag DragStart DragEnd DragEnter DragLeave DragOver Drop Scroll ScrollEnd Resize Visible">
  | Names<"AnimationStart AnimationEnd AnimationIteration AnimationCancel TransitionRun TransitionStart TransitionEnd TransitionCancel">
  | Names<"Load Error Abort Toggle BeforeToggle BeforeMatch Close Cancel Command FullscreenChange SlotChange CueChange">
  | Names<"Play Playing Pause Ended Seeked Seeking TimeUpdate VolumeChange RateChange DurationChange Waiting Stalled Suspend">
  | Names<"CanPlay CanPlayThrough LoadedData LoadedMetadata LoadStart Progress Emptied">
  | Names<"VisibilityChange HashChange PopState Online Offline PageShow PageHide BeforePrint AfterPrint Storage Message">;

type CamelEventProps = { [Event in CamelEventName as `on${Event}`]?: CommonProps["onclick"] };

/** What JSX takes on every element, beyond the props of a builder. */
interface JsxSpellings extends CamelEventProps {
  className?: CommonProps["class"];
  [customEvent: `on${string}${"-" | ":"}${string}`]: CommonProps["onclick"];
}

/**
 * The props of an element in JSX. A tag that both HTML and SVG have, such as `a`, takes the attributes of both.
 *
 * @example
 * const Save = (props: JsxProps<"button">) => <button type="submit" {...props} />;
 */
export type JsxProps<T extends string> = Props<T> &
  JsxSpellings &
  (T extends "label" | "output" ? { htmlFor?: Props<"label">["for"] } : unknown) &
  (T extends keyof HtmlAttributeNames & keyof SvgAttributeNames
    ? Omit<SvgProps<T>, keyof Props<T>>
    : unknown);

type MathTag =
  | Names<"math annotation maction menclose merror mfrac mi mmultiscripts mn mo mover mpadded mphantom mprescripts">
  | Names<"mroot mrow ms mspace msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover semantics">;

type KnownElements = { [T in keyof HtmlAttributeNames | keyof SvgAttributeNames | MathTag]: JsxProps<T> };

/** The types that TypeScript looks for. Add to `IntrinsicElements` to give a custom element its own props. */
export declare namespace JSX {
  /** TypeScript gives all JSX one type. A fragment or a function may in fact give another Servable. */
  type Element = Component;
  type ElementType = keyof IntrinsicElements | ((props: never) => Child);
  interface IntrinsicElements extends KnownElements {
    [custom: `${string}-${string}`]: JsxProps<string>;
  }
  /** A call may give a view's children after its props, but a tag has only the props. */
  type LibraryManagedAttributes<Tag, Props> = "~props" extends keyof Tag
    ? Tag extends { readonly "~props"?: (props: infer Own) => void }
      ? Own
      : Props
    : Props;
  interface IntrinsicAttributes {
    key?: CommonProps["key"];
  }
  interface ElementChildrenAttribute {
    children: unknown;
  }
}
