export type { AttributeValue, CommonProps, Props, SvgProps } from "./attribute-types.ts";
export { type Builder, element, heading } from "./builder.ts";
export { Component } from "./component.ts";
export type { Declarations } from "./css/declarations.ts";
export { type AnimationOptions, type Frames, KeyFrames, keyframes } from "./css/keyframes.ts";
export { css } from "./css/measures.ts";
export { Sheet, sheet } from "./css/sheet.ts";
export { type AtRuleBody, type Rules, Style, style } from "./css/style.ts";
export { type DocumentOptions, HtmlDocument, htmlDocument } from "./document.ts";
export { ToolipsError } from "./error.ts";
export type { EventName, EventOptions } from "./events/binding.ts";
export { KeyMap, type SwipeDirection, SwipeMap } from "./events/maps.ts";
export { limits } from "./limits.ts";
export { Markup, parseHtml, raw } from "./markup.ts";
export type { Target } from "./modifier/arguments.ts";
export { type ClientCallback, ClientModifier } from "./modifier/client-modifier.ts";
export { clientScript } from "./modifier/client-script.ts";
export type {
  Callback,
  ComponentModifier,
  ElementView,
  FormValues,
  PageEvent,
} from "./modifier/component-modifier.ts";
export { Modifier } from "./modifier/modifier.ts";
export { Reference } from "./modifier/reference.ts";
export { render } from "./render.ts";
export { type Child, isServable, SERVABLE, type Servable } from "./servable.ts";
export { svg } from "./svg.ts";
export * from "./tags.ts";
export { safeUrl } from "./url.ts";
