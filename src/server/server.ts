import {
  createServer,
  type Server as HttpServer,
  type IncomingMessage,
  type ServerResponse,
} from "node:http";
import { Server as NetServer, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import { ToolipsError } from "../base/error.ts";
import { longestTimer } from "../base/limits.ts";
import { refuseUnknown } from "../base/options.ts";
import { guarded, ignore } from "../base/promises.ts";
import { onBunOrDeno, onWorkerd, useNodeTimers } from "../base/runtimes.ts";
import { warn } from "../base/warn.ts";
import { ServedAssets } from "./assets/served-assets.ts";
import { ASSETS_PATH } from "./assets/terms.ts";
import { Connection, type ServerData } from "./connection.ts";
import { Seals } from "./cookies/seals.ts";
import { ExtensionSet } from "./extension-set.ts";
import { type App, loadApp, nothingToServe } from "./lifecycle/app.ts";
import { type DispatchOptions, dispatchTo, MemorySocket } from "./lifecycle/dispatch.ts";
import { dispatchDirectly } from "./lifecycle/dispatch-direct.ts";
import { type InnerGet, innerGet } from "./lifecycle/inner-get.ts";
import {
  bind,
  createAdopter,
  createListener,
  type ListenOptions,
  listenOptionNames,
} from "./lifecycle/listener.ts";
import { inTurn } from "./lifecycle/pipelining.ts";
import { StalledReaders } from "./lifecycle/stalled-readers.ts";
import { Traffic } from "./lifecycle/traffic.ts";
import { applyLimits, type ServerLimits } from "./limits.ts";
import { normalBasePath, type ServerOptions, serverOptionNames } from "./options.ts";
import { closeInStages, continueOnDemand } from "./request/sender.ts";
import { compileTrust, type Trust } from "./request/trust.ts";
import { clientPath } from "./response/client-script.ts";
import { fail } from "./response/failure.ts";
import { HttpError } from "./response/http-error.ts";
import { asksForBuiltFile, runPipeline, runRoute } from "./routing/pipeline.ts";
import { requests, traceFailure, traceRequest } from "./routing/request-trace.ts";
import { RouteSet } from "./routing/route-set.ts";
import { PatternRouter, type Router } from "./routing/router.ts";
import { offerUpgrade, withoutUpgrade } from "./routing/upgrade.ts";
import type { Worker } from "./workers/worker.ts";

/** How long upgraded sockets get to close after `onStop`, and the least time that those hooks get. */
const goodbyeMs = 250;
const leastHookMs = 2000;
/** How long a stopping worker answers on connections that are idle, since a request may be on its way. */
const lingerMs = 1000;

/**
 * An app, ready to answer. `start` makes one that listens; `new Server` makes one to mount or to test.
 *
 * @example
 * const server = new Server({ home: route("/", () => "Hello") });
 * const response = await server.dispatch(new Request("http://localhost/"));
 */
export class Server {
  readonly routes: RouteSet;
  readonly extensions: ExtensionSet;
  readonly router: Router;
  /** `""`, or a path such as `"/shop"`. */
  readonly basePath: string;
  /** Where the script for client callbacks is served, below `basePath`, for a guard that lets it pass. */
  readonly clientPath: string = clientPath;
  /** What the paths of islands and assets begin with, below `basePath`, for a guard that lets them pass. */
  readonly assetsPath: string = ASSETS_PATH;
  /** @internal */
  readonly assets: ServedAssets = new ServedAssets(this);
  /** @internal */
  readonly seals: Seals;
  readonly limits: ServerLimits;
  /** Values shared by all requests, as `c.data`. */
  readonly data = {} as ServerData;
  /** This process, if it is one of several `workers`. */
  readonly worker: Worker | undefined;
  /** @internal */
  readonly trust: Trust | undefined;
  /** @internal Lets the code that handles errors run the 404 route without importing the pipeline. */
  readonly runRoute = runRoute;
  /** @internal The same for an answer that fails after its handler has returned. */
  readonly fail = fail;
  /** @internal For `LocalGuard`, which lets such requests pass. */
  readonly asksForBuiltFile = asksForBuiltFile;
  readonly #app: App;
  readonly #traffic = new Traffic((socket) => this.#readers.forget(socket));
  readonly #readers: StalledReaders;
  #url = "";
  #listener: HttpServer | undefined;
  #adopter: HttpServer | undefined;
  /** It has no time-outs, whose timer would keep a Server that is never stopped from being collected. */
  #dispatcher: HttpServer | undefined;
  #starting: Promise<void> | undefined;
  #stopping: Promise<void> | undefined;
  #open = false;

  /** `worker` is given by `start` alone, in the processes that it forks. */
  constructor(app: App, options: ServerOptions = {}, worker?: Worker) {
    refuseUnknown(options, [...serverOptionNames, ...listenOptionNames]);
    const { routes, extensions } = loadApp(app);
    this.#app = app;
    this.worker = worker;
    this.basePath = normalBasePath(options.basePath);
    this.trust = compileTrust(options.trustProxy);
    this.seals = new Seals(options.secret, (message) => this.warn(message));
    this.limits = applyLimits(options.limits);
    this.#readers = new StalledReaders(this.limits.stall);
    this.router = options.router ?? new PatternRouter();
    this.routes = new RouteSet(this.router).add(routes);
    this.extensions = new ExtensionSet(this, extensions);
  }

  /** The app's address, with `basePath` and no trailing slash. Empty if no HTTP port is open. */
  get url(): string {
    return this.#url;
  }

  /** True from the moment `stop` is called. */
  get stopping(): boolean {
    return this.#stopping !== undefined;
  }

  /** Runs the `onStart` hooks, once. The first request does so too, but awaiting this shows a failure sooner. */
  ready(): Promise<void> {
    this.#starting ??= Promise.resolve().then(async () => {
      await this.extensions.startAll();
      await this.assets.prepare();
      this.#open = !this.stopping;
    });
    return this.#starting;
  }

  /** Opens the port and runs the `onStart` hooks. An app of only extensions that `serve` opens none. */
  async listen(options: ListenOptions = {}): Promise<this> {
    if (this.#listener || this.stopping) {
      throw new ToolipsError("CANNOT_LISTEN", "A Server listens once, and not after stop(). Make a new one.");
    }
    const serves = () => [...this.extensions].some((extension) => extension.serves);
    try {
      if (this.routes.size > 0 || !serves()) await this.#bind(options);
      await this.ready();
      if (this.routes.size === 0 && !serves()) throw nothingToServe(this.#app);
      if (this.routes.size > 0 && !this.#listener) await this.#bind(options);
    } catch (error) {
      // A taken port leaves the server as it was, so that the caller can try another.
      if (this.#starting) await this.stop({ deadline: 0 });
      throw error;
    }
    return this;
  }

  /**
   * Answers a request of `node:http`, Express or Fastify. With `next`, a request that no route takes is passed on.
   *
   * @example
   * createServer(server.handle).on("upgrade", server.upgrade).listen(8000);
   */
  readonly handle = (request: IncomingMessage, response: ServerResponse, next?: () => void): void => {
    this.#receive(request, response, this.#watchUntilPassed(request.socket, response, next));
  };

  readonly #receive = (request: IncomingMessage, response: ServerResponse, next?: () => void): void => {
    closeInStages(request);
    const c = new Connection(this, request, response);
    if (this.#carries(c)) return;
    this.#traffic.beginAnswer();
    if (request.socket instanceof MemorySocket) Object.assign(c.locals, request.socket.locals);
    if (requests.isHeard) traceRequest(c, () => this.#answer(c, next));
    else this.#answer(c, next);
    this.#traffic.follow(request, response);
  };

  #answer(c: Connection, next: (() => void) | undefined): void {
    if (this.#open && !this.extensions.starting) runPipeline(c, next);
    else {
      this.#whenOpen().then(
        () => runPipeline(c, next),
        (error) => (c.refusal === "outside" && next ? next() : fail(c, error)),
      );
    }
  }

  /** Takes an `upgrade` event. One that nothing here takes goes to `next`, or is answered as a plain request. */
  readonly upgrade = (request: IncomingMessage, socket: Duplex, head: Buffer, next?: () => void): void => {
    this.#offer(request, socket, head, this.#watchUntilPassed(socket, socket, next));
  };

  readonly #offer = (request: IncomingMessage, socket: Duplex, head: Buffer, next?: () => void): void => {
    // Node has taken its own listener off, and a reset would otherwise end the process.
    socket.on("error", ignore);
    const offer = async (): Promise<void> => {
      const open = await this.#whenOpen().then(() => !this.stopping, ignore);
      if (open && (await offerUpgrade(this, request, socket, head))) this.#traffic.addUpgraded(socket);
      else if (next) next();
      else if (!socket.destroyed) {
        withoutUpgrade(request, socket, head);
        this.adopt(socket);
      }
    };
    offer().catch((error) => {
      this.report(error);
      socket.destroy();
    });
  };

  /** @internal Reads HTTP from a connection that did not come through the port. */
  adopt(socket: Duplex): void {
    this.#adopter ??= this.#attach(createAdopter(this.limits));
    this.#adopter.emit("connection", socket);
  }

  /** Answers a `Request` with no socket, through every hook. Its URL includes `basePath`. */
  async dispatch(request: Request, options: DispatchOptions = {}): Promise<Response> {
    if (onWorkerd) useNodeTimers();
    await this.ready();
    if (onWorkerd) return dispatchDirectly(this.handle, request, options);
    this.#dispatcher ??= this.#attach(createServer());
    return dispatchTo(this.#dispatcher, request, options);
  }

  /** @internal A cheaper `dispatch` of a GET, once the server is ready. Only Node's own HTTP classes allow it. */
  getInside(url: URL, locals: DispatchOptions["locals"]): InnerGet {
    if (!onWorkerd && !onBunOrDeno) return innerGet(this.handle, url, locals);
    const abort = new AbortController();
    const answer = this.dispatch(new Request(url, { signal: abort.signal }), { locals });
    return { answer, close: () => abort.abort() };
  }

  /** Gives an error to the `onError` hooks, or to stderr if there are none. It never throws. */
  report(error: unknown, c?: Connection): void {
    const hooks = this.extensions.hooks.onError;
    if (c) traceFailure(c, error);
    if (hooks.length === 0)
      console.error("%s", c ? `${c.method} ${JSON.stringify(c.path)} failed:` : "toolips:", error);
    for (const extension of hooks) {
      guarded(
        () => extension.onError?.(error, c),
        (second) => console.error("An onError hook failed:", second, "\nIt was given:", error),
      );
    }
  }

  /** Gives a warning to the `onWarning` hooks, or to stderr if there are none. */
  warn(message: string): void {
    const hooks = this.extensions.hooks.onWarning;
    if (hooks.length === 0) warn(message);
    for (const extension of hooks) {
      guarded(
        () => extension.onWarning?.(message),
        (error) => this.report(error),
      );
    }
  }

  /** Closes the port, waits up to `deadline` ms for requests and callbacks in flight, runs `onStop` and cuts what is left. */
  stop({ deadline = this.limits.stop }: { readonly deadline?: number } = {}): Promise<void> {
    this.#stopping ??= this.#stop(Math.min(deadline, longestTimer));
    return this.#stopping;
  }

  async #stop(deadline: number): Promise<void> {
    // HTTP's own close would also cut answers that are complete but still on their way to a slow reader.
    if (this.#listener) NetServer.prototype.close.call(this.#listener);
    if (this.worker) {
      await this.worker.retire();
      await this.#traffic.connectionsEnded(Math.min(deadline, lingerMs));
    }
    const draining = this.extensions.hooks.onDrain.map((extension) => extension.onDrain?.(deadline));
    await Promise.all([this.#traffic.answersEnded(deadline), ...draining]);
    // A hook may take long, and a request on a kept connection would get a 503 where another worker could answer it.
    if (this.worker) this.#listener?.closeIdleConnections();
    this.#open = false;
    const hookMs = Math.max(deadline, leastHookMs);
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<void>((resolve) => {
      timer = setTimeout(() => resolve(this.warn(`An extension did not stop within ${hookMs} ms.`)), hookMs);
    });
    const started = Promise.allSettled([this.#starting, this.extensions.starting]);
    await Promise.race([started.then(() => this.extensions.stopAll()), late]);
    clearTimeout(timer);
    await this.#traffic.close(goodbyeMs);
    this.#listener?.close();
    this.#adopter?.close();
  }

  /** Hands a request that stands in for a socket to its extension, and gives whether it was one. */
  #carries(c: Connection): boolean {
    const carry = c.refusal ? undefined : this.extensions.hooks.carrierFor[0]?.carrierFor?.(c);
    if (!carry) return false;
    this.#traffic.addCarried(c.reply.raw);
    (this.stopping ? carry() : this.#whenOpen().then(carry)).catch((error) => fail(c, error));
    return true;
  }

  async #whenOpen(): Promise<void> {
    if (this.#starting || !this.stopping) await this.ready();
    await this.extensions.starting;
    if (!this.#open) throw new HttpError(503, "The server has stopped.", { code: "STOPPED" });
  }

  async #bind(options: ListenOptions): Promise<void> {
    const listener = this.#attach(await createListener(options.tls, this.limits));
    listener.on("connection", (socket) => socket.destroyed || this.#readers.watch(socket));
    // Node remembers the address once it is read, and cannot read it after the client has gone.
    listener.on(options.tls ? "secureConnection" : "connection", (socket: Socket) => socket.remoteAddress);
    this.#url = (await (this.worker?.bind(listener) ?? bind(listener, options))) + this.basePath;
    this.#listener = listener.on("error", (error) => this.report(error));
  }

  /** A host's connection is watched for a stalled reader only while it carries something of this server's. */
  #watchUntilPassed(socket: Duplex, owner: Duplex | ServerResponse, next?: () => void): typeof next {
    if (!owner.closed) {
      this.#readers.watch(socket, owner);
      owner.on("close", () => this.#readers.forget(owner));
    }
    if (!next) return undefined;
    return () => {
      this.#readers.forget(owner);
      next();
    };
  }

  #attach(http: HttpServer): HttpServer {
    const answer = inTurn(this.#receive);
    http.on("request", answer).on("upgrade", this.#offer);
    http.on("checkContinue", (request, response) => {
      continueOnDemand(request, response);
      answer(request, response);
    });
    return http.on("connection", (socket) => this.#traffic.addSocket(socket));
  }
}
