// The messages between a live page and its server, as docs/protocol.md describes them. The client shares
// this file.
import type { ErrorCode } from "../base/error-codes.ts";
import type { Address, Operation } from "../components/modifier/operations.ts";

export const PROTOCOL_VERSION = 1;
/** Rises when the messages gain something that an earlier peer cannot pass over. A peer that names none has 1. */
export const PROTOCOL_REVISION = 2;

/** Where the client and its socket live, below `basePath`. */
export const SESSION_PATH = "/_toolips/";
/** The attribute of the client's `script` element that holds its Boot. */
export const BOOT_ATTRIBUTE = "data-toolips-page";

/**
 * Matches HTML, bare or inside JSON, for which the client needs its extras: client callbacks, key bindings and
 * other options, inputs' behaviours, forms, uploads, navigation, and elements that have state outside their
 * attributes. It knows nothing of operations.
 */
export const NEEDS_EXTRAS =
  /data-toolips-(input|run|navigate|on[=\\",]+(\[|[\w :.-]*(drop|visible)))|<(form|input|select|textarea|dialog|iframe|object|embed|details|output|audio|video|\w+-)|popover|shadowrootmode|contenteditable/;

/** The browser has left the page for good. */
export const CLOSE_LEFT = 4000;
export const CLOSE_MALFORMED = 4400;
export const CLOSE_FORBIDDEN = 4403;
/** The page was closed on the server. */
export const CLOSE_ENDED = 4410;
/** The page cannot go on as it is, and the browser should load its address again. */
export const CLOSE_RELOAD = 4426;
/** What ws, or a proxy, answers to a message past its limit. Sending that again would fail again, so the client reloads. */
export const CLOSE_TOO_LARGE = 1009;
/** Firefox closes a socket with this code when another page is asked for, which may never come. */
export const CLOSE_GOING_AWAY = 1001;
/** The connection was cut, and neither end said why. */
export const CLOSE_ABNORMAL = 1006;
/** The client should connect again. Any other code below 4000 means the same. */
export const CLOSE_RETRY = 1013;

/** The reason of the CLOSE_FORBIDDEN for a browser that has sent no cookie. It is known by its first word. */
export const NO_COOKIE =
  "Cookies are blocked or were cleared, and live pages need them. Allow them and reload.";

/** Begins a piece of a message that goes on in the next. With nothing after it, it is only a sign of life. */
export const PART = "+";

/** Begins a packed message, and ends each of its phrases. */
export const PACKED = "\0";

/** The JSON of a message. In a packed one, the characters 1 to 9 stand for the phrases of those numbers. */
export function unpack(message: string): string {
  const phrases = message.split(PACKED);
  return (phrases.pop() as string).replace(/[^ -\uffff]/g, (code) => phrases[code.charCodeAt(0)] as string);
}

/** Over plain HTTP, a browser's message begins with twice its length, plus 1 if it is binary, in this many bytes. */
export const FRAME_HEADER = 4;
/** The most bytes that one request brings. The answer to a poll ends with the line that passes this. */
export const LARGEST_BATCH = 262_144;

/** The header by which a request for a page's address is known as its revival. */
export const REVIVAL_HEADER = "x-toolips-revival";
/** The status in a `fetched` message if no answer came. */
export const FETCH_FAILED = -1;

/** What a rendered page tells its client. */
export interface Boot {
  readonly token: string;
  /** The largest message that the server takes, in bytes. */
  readonly message: number;
  /** The silence after which a socket counts as dead, in milliseconds. */
  readonly silence: number;
}

/** One change inside an element. Indices count child elements; edits apply in order. */
export type Edit =
  | readonly ["attr", name: string, value: string | null]
  /** Sets the text before a child, or with -1, after the last. */
  | readonly ["text", index: number, text: string, adds?: 1]
  /** The same, where the first `kept` characters are the old text. It is sent as an addition, which `adds` marks. */
  | readonly ["text", index: number, text: string, mark: "grown", kept: number]
  | readonly ["in", index: number, edits: readonly Edit[]]
  /** Replaces a run of children with new HTML and with runs of the old children. */
  | readonly ["list", start: number, count: number, items: readonly (string | readonly [number, number])[]]
  /** Gives the whole content, for the client to compare. */
  | readonly ["fill", html: string];

/** Arguments of an address with their new values; `null` removes one. */
export type ArgChanges = readonly (readonly [name: string, value: string | null])[];

/** The shared vocabulary, and what only a server sends. */
export type PatchOperation =
  | Operation
  | readonly ["diff", Address, readonly Edit[]]
  | readonly ["restore", Address]
  /** Has a bound field show its state. What was typed since it held `base` is merged in. */
  | readonly ["entry", Address, value: string, base: string | null]
  /** Asks for a bound field's `input` again, once its composition has ended. */
  | readonly ["reenter", Address]
  /** Comes first in a patch that holds an island, since the page may have had none. */
  | readonly ["islands"]
  | readonly ["sync", html: string]
  | readonly ["error", code: ErrorCode, message: string]
  | readonly ["args", ArgChanges]
  /** Holds a flash message until the next page is asked for. */
  | readonly ["cookie", line: string]
  | readonly ["navigate", url: string, replace: boolean];

/** `done` is the last event that has finished; `cause` is the event that this patch answers, or 0. */
export type Patch = readonly [
  number: number,
  done: number,
  cause: number,
  operations: readonly PatchOperation[],
];

export interface Welcome {
  readonly revision?: number;
  /** Names this run of the page's route. The first is the empty string. */
  readonly life: string;
  /** The last event that has finished. */
  readonly done: number;
  /** The digest of the elements that the page was rendered with, on a first connection. */
  readonly elements?: number | undefined;
  /** A token to use from now on. */
  readonly token?: string | undefined;
  /** The nonce in this page's patches. After a revival or a navigation it is not the document's. */
  readonly nonce?: string | undefined;
}

/** How far an upload has got. `lost` says that this page knows nothing of it. */
export interface UploadStatus {
  /** The number of the event that offered the files. */
  readonly id: number;
  readonly state: "receiving" | "complete" | "cancelled" | "failed" | "lost";
  /** The bytes written, counted through all the files. */
  readonly received: number;
  readonly code?: ErrorCode;
  readonly message?: string;
  /** Whether the app shows the failure itself. */
  readonly shown?: boolean | undefined;
}

/** Comes before the welcome, if the page must be revived. The client answers `["fetched", status]`. */
export type FetchMessage = readonly [
  "fetch",
  url: string,
  init: { headers: Record<string, string>; redirect: "manual"; cache: "no-store" },
];

export type ServerMessage =
  | Patch
  | readonly ["welcome", Welcome]
  | readonly ["ping"]
  | readonly ["upload", UploadStatus]
  | readonly ["refused", event: number, code: ErrorCode, message: string];

/** One step down: the `nth` of the `count` siblings that have this identity. */
export type Step = readonly [identity: string, nth: number, count: number];

/** Where an event fired: the nearest name (`0` for the root), then the steps from there. */
export type EventAddress = readonly [string | 0, ...Step[]];

/**
 * What the user saw of a step's element: its marks and those of the next sibling of its identity, then how many of
 * those siblings, itself included, had the same marks, and how many the same wording.
 */
export type Glimpse = readonly [
  marks: readonly string[],
  next: readonly string[],
  twins: number,
  peers: number,
];

/** What the user saw at an address: the scope of its name, whether the event was held back, and each step. */
export type Sight = readonly [scope: string, late: boolean, ...(Glimpse | null)[]];

export type OfferedFile = readonly [field: string, name: string, type: string, size: number];

/** How much of an address's fragment the server is told, and keeps. */
export const LONGEST_HASH = 2000;

/** What the browser knows of an event. */
export interface EventData {
  type?: string;
  target?: string | undefined;
  value?: string;
  /** The text of an `input` is still being composed. */
  composing?: boolean;
  /** The choices of a multiple select. */
  values?: readonly string[];
  checked?: boolean;
  open?: boolean;
  key?: string | undefined;
  x?: number | undefined;
  y?: number | undefined;
  offsetX?: number;
  offsetY?: number;
  button?: number;
  ctrlKey?: boolean;
  shiftKey?: boolean;
  altKey?: boolean;
  metaKey?: boolean;
  /** Another script has moved some of the server's elements, so an update should begin with `restore`. */
  moved?: boolean;
  detail?: unknown;
  /** The fragment of the address when the event fired. */
  hash?: string;
  form?: readonly (readonly [string, string | readonly string[]])[];
  /** In an offer, the files that the browser would send. */
  files?: readonly OfferedFile[];
  /** The upload whose files belong to this event, or that it cancels. */
  upload?: number;
  /** The released client leaves this out. */
  saw?: Sight;
}

/** How a named element differs from what the server sent. */
export interface ElementState {
  value?: string;
  values?: readonly string[];
  checked?: boolean;
  open?: boolean;
  paused?: boolean;
  currentTime?: number;
  volume?: number;
  muted?: boolean;
  caret?: number | undefined;
  text?: string;
  attributes?: Readonly<Record<string, string | null>>;
  gone?: boolean;
  /** It would not fit in a message. */
  tooLarge?: boolean;
  /** Which element of that name this is about. The released client leaves it out. */
  scope?: string;
}

export type Report = readonly (readonly [name: string, state: ElementState])[];

/** The slot of an event that only carries a Report. */
export const REPORT_SLOT = "";
/** The slot of an event that says that a `next` is due. */
export const NEXT_SLOT = " next";

/** The slot of an event that offers files, or cancels an upload. */
export const UPLOAD_SLOT = " upload";

/** A binary message begins with an upload's id and the offset of its bytes, as two big-endian doubles. */
export const CHUNK_HEADER = 16;
/** The most bytes of an upload that may be sent and not yet written. */
export const UPLOAD_WINDOW = 4_194_304;
/** The DOM event that cancels the uploads in its target. */
export const CANCEL_UPLOADS = "toolips:cancel-uploads";

export type EventMessage = readonly [
  "event",
  number: number,
  seen: number,
  slot: string,
  address: EventAddress,
  data: EventData,
  report: Report,
];

export type ClientMessage =
  EventMessage | readonly ["seen", patch: number] | readonly ["sync"] | readonly ["upload", id: number];

/** Adds an element, by the first letter of its tag, to a digest of a page's elements that began at 0. */
export function digestWith(digest: number, letter: number): number {
  return (digest * 31 + letter) | 0;
}
