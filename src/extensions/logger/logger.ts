import { Console } from "node:console";
import { CallbackError, type CallbackPlace } from "../../base/callback-error.ts";
import { codeOf, messageOf } from "../../base/error.ts";
import { oneOf } from "../../base/options.ts";
import { ToolipsError } from "../../components/index.ts";
import { type Connection, Extension, HttpError, type Server } from "../../server/index.ts";
import { absolutePath } from "../absolute-path.ts";
import { Service } from "../sockets/service.ts";
import { asJson, asText, LEVELS, type LogFields, type LogLevel, type LogRecord, show } from "./format.ts";
import { LogFile } from "./log-file.ts";

/**
 * Settings of a {@link Logger}.
 *
 * @example
 * new Logger({ level: "warn", format: "json" });
 */
export interface LoggerOptions {
  /** The least level that reaches the console. Default: `"info"`. */
  level?: LogLevel | "silent";
  /** Default: on for a terminal, unless `NO_COLOR` is set. */
  colors?: boolean;
  /** A name on every line. */
  prefix?: string;
  /** `"iso"` is UTC and the default, `"clock"` is the local time of day, and `false` is none. */
  time?: "iso" | "clock" | false | ((now: Date) => string);
  /** `"json"` writes one object a line. Default: `"text"`. */
  format?: "text" | "json";
  /** A file to append to as well, from its own level up (default `"info"`). */
  file?: string | URL | { path: string | URL; level?: LogLevel };
  /** Logs each request at the level `info`. Default: `false`. */
  access?: boolean;
  /** Where the console's lines go. Default: warnings and errors to stderr, the rest to stdout. */
  stream?: NodeJS.WritableStream;
}

const THRESHOLDS = [...LEVELS, "silent"] as const;
const CLOCKS = {
  iso: (now: Date) => now.toISOString(),
  clock: (now: Date) => now.toTimeString().slice(0, 8),
};

/**
 * Writes log lines, and takes the server's errors and warnings. Control characters are escaped, so a
 * visitor's text cannot forge a line.
 *
 * @example
 * export const logger = new Logger({ access: true, file: { path: "app.log", level: "warn" } });
 * logger.info("order placed", { id: 7 });
 */
export class Logger extends Extension {
  readonly #options: LoggerOptions;
  readonly #level: number;
  readonly #clock: ((now: Date) => string) | undefined;
  readonly #console: Console;
  readonly #watched = new WeakSet<Connection>();
  readonly #file: LogFile | undefined;
  readonly #fileLevel: number = THRESHOLDS.length;

  constructor(options: LoggerOptions = {}) {
    super();
    const { level = "info", time = "iso", format = "text", file, stream } = options;
    oneOf("The format of Logger", format, ["text", "json"]);
    this.#options = options;
    this.#level = THRESHOLDS.indexOf(oneOf("The level of Logger", level, THRESHOLDS));
    if (typeof time === "function") this.#clock = time;
    else if (time !== false) this.#clock = CLOCKS[oneOf("The time of Logger", time, ["iso", "clock"])];
    // A Console outlives a closed pipe, where a bare write would end the process.
    this.#console = stream ? new Console(stream) : console;
    if (file === undefined) return;
    const target =
      typeof file === "object" && file && "path" in file ? file : { path: file, level: undefined };
    this.#file = new LogFile(absolutePath("The file of Logger", target.path));
    this.#fileLevel = LEVELS.indexOf(oneOf("The file's level", target.level ?? "info", LEVELS));
  }

  /** @internal Whether its "Listening on" lines reach this process's stdout. */
  get printsAddresses(): boolean {
    const { stream = process.stdout } = this.#options;
    return stream === process.stdout && this.#level <= LEVELS.indexOf("info");
  }

  debug(message: unknown, fields?: LogFields | Error): void {
    this.log("debug", message, fields);
  }

  info(message: unknown, fields?: LogFields | Error): void {
    this.log("info", message, fields);
  }

  warn(message: unknown, fields?: LogFields | Error): void {
    this.log("warn", message, fields);
  }

  error(message: unknown, fields?: LogFields | Error): void {
    this.log("error", message, fields);
  }

  /** Writes one entry. An Error, in either place, brings its stack and its causes. */
  log(level: LogLevel, message: unknown, fields: LogFields | Error = {}): void {
    const rank = LEVELS.indexOf(oneOf("The level of a log line", level, LEVELS));
    if (rank < this.#level && rank < this.#fileLevel) return;
    const record: LogRecord = {
      time: this.#clock?.(new Date()),
      level,
      prefix: this.#options.prefix,
      message: fields instanceof Error ? `${show(message)}: ${show(fields)}` : show(message),
      fields:
        fields instanceof Error ? {} : typeof fields === "object" && fields ? fields : { value: fields },
      error: [fields, message].find((value) => value instanceof Error),
    };
    if (rank >= this.#level) this.#print(record);
    const problem = rank >= this.#fileLevel && this.#file?.append(this.#format(record, false));
    if (problem) this.#print({ ...record, level: "warn", message: problem, fields: {}, error: undefined });
  }

  /** Closes the log file. The next line opens it again, so call this after the file was rotated. */
  close(): void {
    this.#file?.close();
  }

  override onStart(server: Server): void {
    this.#file?.open();
    // The port of a worker is the primary's.
    const lead = server.worker ? `Worker ${server.worker.id} serves` : "Listening on";
    if (server.url) this.info(`${lead} ${server.url}`);
    for (const service of server.extensions) {
      if (service instanceof Service)
        void service.whenListening().then(() => this.info(`Listening on ${service.url}`));
    }
  }

  override onRequest(c: Connection): void {
    if (this.#options.access) this.#logAccess(c);
  }

  /** A request that was refused before this Logger's `onRequest` is logged from here. */
  override onResponse(c: Connection): void {
    if (this.#options.access) this.#logAccess(c);
  }

  override onError(error: unknown, c: Connection | undefined): void {
    const { route, page, visitor, event }: Partial<CallbackPlace> =
      error instanceof CallbackError ? error : {};
    const request = { method: c?.method, path: c && c.server.basePath + c.path };
    const fields = { code: codeOf(error), ...request, route, page, visitor, event };
    // Such an answer was meant, so its stack says nothing, unless an unforeseen error lies behind it.
    const meant = error instanceof HttpError && (!error.cause || error.cause instanceof ToolipsError);
    if (!meant) this.error(error, fields);
    else
      this.error(error.message, {
        status: error.status,
        ...fields,
        cause: error.cause && messageOf(error.cause),
      });
  }

  override onWarning(message: string): void {
    this.warn(message);
  }

  override onNotice(message: string, fields: LogFields): void {
    this.info(message, fields);
  }

  override onStop(): void {
    this.close();
  }

  /** The query is left out, since it often holds secrets. */
  #logAccess(c: Connection): void {
    if (this.#watched.has(c)) return;
    this.#watched.add(c);
    const began = performance.now();
    const { method, ip } = c;
    const path = c.url.pathname;
    c.onEnd(() => {
      const ms = Math.round((performance.now() - began) * 10) / 10;
      const status = c.headersSent ? c.status : undefined;
      const end = c.response.writableFinished ? undefined : c.headers.upgrade ? "upgraded" : "cut off";
      if (this.#options.format === "json") this.info("request", { method, path, status, ms, ip, end });
      else this.info(`${method} ${path} ${status ?? "-"}`, { ms, ip, end });
    });
  }

  #print(record: LogRecord): void {
    const urgent = record.level === "warn" || record.level === "error";
    const { stream = urgent ? process.stderr : process.stdout, colors = wantsColors(stream) } = this.#options;
    this.#console[urgent ? "error" : "log"]("%s", this.#format(record, colors));
  }

  #format(record: LogRecord, colors: boolean): string {
    return this.#options.format === "json" ? asJson(record) : asText(record, colors);
  }
}

function wantsColors(stream: NodeJS.WritableStream): boolean {
  return "isTTY" in stream && stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}
