import { createServer, type IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { Server } from "../../server/index.ts";

/**
 * A run's end of the connections that the supervisor passes on. The supervisor keeps each until it is
 * `taken`, so that one on which nothing was asked yet can go to the next run.
 */
export class Intake {
  readonly #http = createServer();
  /** The supervisor's number for each connection that is not taken yet. */
  readonly #untouched = new Map<Socket, number>();
  readonly #onTaken: (number: number) => void;

  constructor(onTaken: (number: number) => void) {
    this.#onTaken = onTaken;
  }

  leadTo(server: Server): void {
    const admit = ({ socket }: IncomingMessage): boolean => {
      this.#take(socket);
      // A browser asks again when a kept-alive connection closes, but would show a 503.
      if (server.stopping) socket.destroy();
      return !server.stopping;
    };
    this.#http.on("request", (request, response) => admit(request) && server.handle(request, response));
    this.#http.on(
      "upgrade",
      (request, socket, head) => admit(request) && server.upgrade(request, socket, head),
    );
  }

  add(socket: Socket, number: number): void {
    this.#untouched.set(socket, number);
    socket.once("close", () => this.#take(socket));
    this.#http.emit("connection", socket.resume());
  }

  /** Lets go of the connections that nothing was read from. They stay open in the supervisor. */
  release(): void {
    for (const socket of this.#untouched.keys()) {
      if (socket.bytesRead > 0) this.#take(socket);
      else this.#untouched.delete(socket.destroy());
    }
  }

  #take(socket: Socket): void {
    const number = this.#untouched.get(socket);
    this.#untouched.delete(socket);
    if (number !== undefined) this.#onTaken(number);
  }
}
