import { describe, ToolipsError } from "../../base/error.ts";
import { cssOperation } from "../../components/modifier/css-operation.ts";
import { Recorder } from "../../components/modifier/recorder.ts";
import { toJson } from "../json.ts";
import type { Page } from "../page/page.ts";
import type { Envelope, Rooms } from "./rooms.ts";

/**
 * Which of a room's pages get a message or a broadcast. A page may be given by its `id`.
 *
 * @example
 * lobby.publish({ text: "Ada is typing" }, { except: cm.page });
 */
export interface Audience {
  readonly except?: Page | string | readonly (Page | string)[];
  readonly to?: Page | string | readonly (Page | string)[];
}

/**
 * The modifier of a broadcast. It reaches many pages, so it can write but not read.
 *
 * @example
 * lobby.broadcast((m) => m.setText("topic", "Lunch"));
 */
export class BroadcastModifier extends Recorder {
  /** @internal */
  protected readonly advice =
    "A broadcast carries only data: use room.publish, and build the content in each page's onMessage.";
}

function idsOf(pages: Audience["to"]): string[] | undefined {
  return pages === undefined
    ? undefined
    : [pages].flat().map((page) => (typeof page === "string" ? page : page.id));
}

/**
 * A named group of pages, in any process that shares the Session's Store.
 *
 * @example
 * const lobby = session.room<{ text: string }>("lobby");
 * page.join(lobby, { onMessage: (cm, { text }) => cm.append("log", li({ text })) });
 * lobby.publish({ text: "Hello" });
 */
export class Room<Message = unknown, Presence = Record<string, unknown>> {
  readonly name: string;
  readonly #rooms: Rooms;

  /** @internal */
  constructor(rooms: Rooms, name: string) {
    if (typeof name !== "string" || name === "" || name.length > 1000) {
      const why = `A room's name is a string of 1 to 1,000 characters, but ${describe(name)} came.`;
      throw new ToolipsError("BAD_ROOM", why);
    }
    this.#rooms = rooms;
    this.name = name;
  }

  /** Sends a JSON value to each page's `onMessage`. All pages get a room's messages in the same order. */
  publish(message: Message, audience: Audience = {}): void {
    toJson(message, "The message");
    this.#send({ message }, audience);
  }

  /** Makes the same changes on each page. A page that lacks a target skips that operation. */
  broadcast(callback: (m: BroadcastModifier) => unknown, audience: Audience = {}): void {
    const { operations, css } = new BroadcastModifier().run(callback, this.#rooms.report);
    this.#send({ operations: css.length ? [cssOperation(css), ...operations] : operations }, audience);
  }

  /** The `presence` of each connected page that gave one, in the order of joining. */
  members(): Promise<Presence[]> {
    return this.#rooms.members(this.name) as Promise<Presence[]>;
  }

  /** Takes every page out of the room. Pages can join it again. */
  close(): void {
    this.#send({ close: true }, {});
  }

  #send(content: Partial<Envelope>, { except, to }: Audience): void {
    this.#rooms.send(this.name, { version: 1, ...content, except: idsOf(except), to: idsOf(to) });
  }
}
