import type { Asset, IslandProp } from "../assets/handles.ts";
import type { Declarations } from "../css/declarations.ts";
import type { Sheet } from "../css/sheet.ts";
import type { DomEventName } from "../events/binding.ts";
import type { Listener } from "../events/prop-value.ts";
import type { Callback } from "../modifier/component-modifier.ts";
import type {
  AriaRole,
  BooleanAttribute,
  GlobalAttribute,
  HtmlAttributeNames,
  SvgAttributeNames,
  SvgGlobalAttribute,
} from "./attribute-names.ts";
import type { Child, Servable } from "./servable.ts";

/**
 * What an attribute can be set to. `null` and `undefined` leave it out.
 *
 * @example
 * const width: AttributeValue = 320;
 */
export type AttributeValue = string | number | bigint | boolean | URL | null | undefined;

type Text = string | number | bigint | null | undefined;
type Spelt = "contenteditable" | "draggable" | "spellcheck" | "translate" | "autocomplete" | "autocorrect";
type Optional =
  "download" | "popover" | "crossorigin" | "sandbox" | "capture" | "hidden" | "writingsuggestions";

type ValueOf<Name> = Name extends Spelt | Optional
  ? Text | boolean
  : Name extends BooleanAttribute
    ? boolean | null | undefined
    : Name extends "srcdoc"
      ? Servable | null | undefined
      : Name extends "href" | "src" | "action" | "formaction" | "poster" | "cite" | "data"
        ? Text | URL
        : Name extends "srcset" | "imagesrcset" | "content"
          ? Text | Asset
          : Text;

type Attributes<Names extends string> = { [Name in Exclude<Names, keyof CommonProps>]?: ValueOf<Name> };

type EventProps = {
  [Event in DomEventName as `on${Event}`]?: Callback | Listener | false | null | undefined;
};

/**
 * The props that every element takes.
 *
 * @example
 * const shared: CommonProps = { class: "card", "data-size": 2 };
 */
export interface CommonProps extends EventProps {
  /** The element's name, for one that is computed. */
  id?: Text;
  /** Text to put before the children. */
  text?: Text | boolean;
  children?: Child;
  /** Identifies a list item to the diff. */
  key?: Text;
  /** Classes, as a string or as a list whose empty entries are dropped. */
  class?: string | readonly (string | false | null | undefined)[] | false | null | undefined;
  /** The inline style, or a Style, KeyFrames or a sheet to apply. */
  style?: string | Declarations | Sheet | null | undefined;
  /** Browser code for this element: what a function from `island` gives. A string is a plain attribute. */
  island?: IslandProp | string | false | null | undefined;
  /** What `model` gives. */
  "oninput:model"?: Listener | null | undefined;
  role?: AriaRole | null | undefined;
  [data: `data-${string}`]: AttributeValue;
  [aria: `aria-${string}`]: AttributeValue;
}

interface ValueProps {
  /** The value of the option to select, or of each of them. */
  select: { value?: Text | readonly (string | number)[] };
  textarea: { value?: Text };
  meta: { property?: Text };
}

/**
 * The props of an SVG element.
 *
 * @example
 * const dot: SvgProps<"circle"> = { cx: 5, cy: 5, r: 4 };
 */
export type SvgProps<T extends keyof SvgAttributeNames> = CommonProps & {
  [Name in Exclude<SvgAttributeNames[T] | SvgGlobalAttribute, keyof CommonProps>]?: Name extends
    | "href"
    | "xlink:href"
    ? Text | Asset
    : Text;
};

/**
 * The props of an element: its own attributes and the global ones. A custom element takes any.
 *
 * @example
 * const home: Props<"a"> = { href: "/", text: "Home" };
 */
export type Props<T extends string = string> = T extends keyof HtmlAttributeNames
  ? CommonProps &
      Attributes<HtmlAttributeNames[T] | GlobalAttribute> &
      (T extends keyof ValueProps ? ValueProps[T] : unknown)
  : T extends keyof SvgAttributeNames
    ? SvgProps<T>
    : Partial<Pick<CommonProps, "id" | "text" | "children" | "key" | "class" | "style"> & EventProps> & {
        [attribute: string]: unknown;
      };

/** An attribute of the element. A name that is only known as a `string` passes unchecked. */
export type AttributeName<T extends string, Name extends string> = string extends Name | T
  ? Name
  : Name extends keyof Props<T>
    ? Name
    : keyof Props<T> & string;

/** What an attribute of the element takes. */
export type ValueFor<T extends string, Name extends string> = string extends Name | T
  ? AttributeValue | CommonProps["class"] | Declarations | Servable | Callback | Listener | IslandProp
  : Name extends keyof Props<T>
    ? Props<T>[Name]
    : never;
