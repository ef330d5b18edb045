// What the primary and its workers say to each other.

/** What a worker is told before it loads the app. */
export interface Setup {
  readonly id: string;
  /** The URL of the app's module. */
  readonly app: string;
  /** The options, serialized by V8 and in base64, since JSON has neither Buffers nor Infinity. */
  readonly options: string;
  /** The private folder that holds each worker's inner socket. */
  readonly folder: string;
}

export interface Failure {
  /** Only a ToolipsError has one here. */
  readonly code: string | undefined;
  readonly message: string;
  readonly stack: string | undefined;
}

/** Which of the hooks for the primary's lines an app has. */
export type Hooks = Readonly<Record<Line[0], boolean>>;

/** One of the primary's lines, with the hook that takes it. */
export type Line = readonly [
  hook: "onWarning" | "onNotice",
  message: string,
  fields?: Readonly<Record<string, string | number>>,
];

export type ToWorker =
  | readonly ["setup", Setup]
  /** Where the primary listens, without `basePath`. */
  | readonly ["listening", origin: string]
  /** Comes with a socket. */
  | readonly ["connection", number: number]
  /** Asks for a "checked", to learn that all before it has either arrived or is lost. */
  | readonly ["check", number: number]
  /** Asks for a "logged". */
  | readonly ["line", number: number, Line]
  /** Asks for a "pong". */
  | readonly ["ping"]
  /** No connection follows this. */
  | readonly ["stop", deadline: number | null]
  | readonly ["service", port: number, message: unknown];

export type ToPrimary =
  | readonly ["hello"]
  /** The app has routes, and so needs the port. */
  | readonly ["listen"]
  | readonly ["ready", Hooks]
  | readonly ["logged", number: number]
  | readonly ["failed", Failure]
  /** This connection has arrived, and none of it was read before this was sent. */
  | readonly ["accepted", number: number]
  | readonly ["checked", number: number]
  | readonly ["pong"]
  /** The worker wants to stop. */
  | readonly ["leaving"]
  | readonly ["connect", port: number, module: string]
  | readonly ["service", port: number, message: unknown];

/** Marks a message as ours, since the app may use the channel too. */
export function wrap(message: ToWorker | ToPrimary): object {
  return { toolips: message };
}

export function unwrap<T extends ToWorker | ToPrimary>(wrapped: unknown): T | undefined {
  const message = (wrapped as { toolips?: T } | null)?.toolips;
  return Array.isArray(message) ? message : undefined;
}
