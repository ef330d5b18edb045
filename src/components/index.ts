export { ToolipsError } from "../base/error.ts";
export type { ErrorCode } from "../base/error-codes.ts";
export { limits } from "../base/limits.ts";
export type { Asset, IslandContext, IslandProp } from "./assets/handles.ts";
export type { Declarations } from "./css/declarations.ts";
export { type AnimationOptions, type Frames, KeyFrames, keyframes } from "./css/keyframes.ts";
export { css } from "./css/measures.ts";
export { Sheet, sheet } from "./css/sheet.ts";
export { type AtRuleBody, type Rules, Style, style } from "./css/style.ts";
export { element, heading } from "./element/any-tag.ts";
export type { AttributeValue, CommonProps, Props, SvgProps } from "./element/attribute-types.ts";
export type { Builder } from "./element/builder.ts";
export { Markup, parseHtml, raw } from "./element/markup.ts";
export { type Child, isServable, type PromisedChild, SERVABLE, type Servable } from "./element/servable.ts";
export { svg } from "./element/svg.ts";
export * from "./element/tags.ts";
export type { EventName, EventOptions } from "./events/binding.ts";
export { clientListener, listener } from "./events/listener.ts";
export { KeyMap, type SwipeDirection, SwipeMap } from "./events/maps.ts";
export type { Listener } from "./events/prop-value.ts";
export { safeUrl } from "./html/url.ts";
export { type Base64ImgProps, base64Img } from "./inputs/base64-img.ts";
export {
  type ButtonSelectProps,
  buttonSelect,
  type Choice,
  type ChoiceGroup,
  options,
} from "./inputs/choices.ts";
export {
  checkbox,
  colorInput,
  type DateInputProps,
  dateInput,
  type InputProps,
  keyInput,
  numberInput,
  password,
  rangeSlider,
  textbox,
} from "./inputs/fields.ts";
export { type ModelProps, model } from "./inputs/model.ts";
export { contextMenu, cursor, type PointerProps } from "./inputs/pointer.ts";
export { type TextDivProps, textDiv } from "./inputs/text-div.ts";
export { createElement, Fragment } from "./jsx/create.ts";
export type { JSX, JsxProps } from "./jsx/types.ts";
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
export type { Playback, PlaybackChanges } from "./modifier/operations.ts";
export { Reference } from "./modifier/reference.ts";
export { type DocumentOptions, HtmlDocument, htmlDocument } from "./render/document.ts";
export { render } from "./render/render.ts";
export { Component } from "./render/whole-documents.ts";
export { type DeferOptions, defer } from "./slow/defer.ts";
export { renderAsync } from "./slow/render-async.ts";
export { sharedState, snapshot } from "./state/shared-state.ts";
export { type HoleValue, html } from "./template/html.ts";
export { type BoundaryProps, boundary, context } from "./view/scope.ts";
export type { Context, ViewSelf } from "./view/self.ts";
export { type View, type ViewProps, view } from "./view/view.ts";
export type { Load, LoadOptions, Task } from "./view/work/types.ts";
