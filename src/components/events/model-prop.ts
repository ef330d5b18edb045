// The one prop that `model` gives. What it means depends on the element, so the element resolves it.

/** It is named as an event prop, so that whatever passes callbacks on passes it too. */
export const MODEL_PROP = "oninput:model";

/** The `key` of a model's trigger, which gives it a slot beside that of the app's own `input` callback. */
export const MODEL_KEY = "model";
export const MODEL_SLOT = "input 0 model";
/** The type of an event in that slot which only says what the field holds, and writes nothing. */
export const RECALL = "recall";

/** What a field says that it holds. */
export interface Entry {
  readonly value?: string | undefined;
  readonly checked?: boolean | undefined;
  /** The choices of a multiple select. */
  readonly values?: readonly string[] | undefined;
}

/** What ties one field to a key of some state. */
export interface Tie {
  /** The tracked object. */
  readonly state: object;
  readonly key: string;
  /** Whether the user types or slides the value, as opposed to choosing it. */
  readonly isTyped: boolean;
  /** The state's value now. */
  readonly value: unknown;
  /** What the field is to show, in a form that can be compared. For a typed field, it is the text. */
  readonly meaning: string;
  /** Rises with each write to the key, one that changes nothing too. */
  readonly writes: number;
  /** What `meaning` is once an entry has been taken. */
  meaningOf(entry: Entry): string;
  /** Writes an entry to the state, unless it is half a number. */
  take(entry: Entry): void;
}

type Values = Readonly<Record<string, unknown>>;

/** The value of the prop. */
export interface ModelProp {
  /** The state's value when `model` was called. */
  readonly shown: unknown;
  /** The props that an element must have on top of its own, this one among them. */
  propsFor(tag: string, props: Values): Values;
}

/** The model among some props. */
export function modelIn(props: object): ModelProp | undefined {
  const model = (props as Values)[MODEL_PROP] as ModelProp | undefined;
  return model?.propsFor === undefined ? undefined : model;
}
