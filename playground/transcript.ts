import { stripVTControlCharacters } from "node:util";
import type { PageTree } from "./run/messages.ts";
import type { Observer } from "./run/sketch-process.ts";

export interface LogLine {
  key: number;
  time: string;
  level: Parameters<Observer["log"]>[0];
  text: string;
}

export type Message = Parameters<Observer["socket"]>[0] & { key: number };

const MOST_ROWS = 200;
const MOST_TEXT = 2000;

/** The latest of what a sketch has rendered, sent and logged. */
export class Transcript {
  logs: LogLine[] = [];
  messages: Message[] = [];
  rendered = "";
  pages: PageTree[] = [];
  readonly #changed: () => void;
  #rows = 0;

  constructor(changed: () => void) {
    this.#changed = changed;
  }

  readonly log: Observer["log"] = (level, text) => {
    const time = new Date().toTimeString().slice(0, 8);
    const lines = stripVTControlCharacters(text).split(/\r?\n/).slice(-MOST_ROWS);
    const added = lines.map((line) => ({ key: ++this.#rows, time, level, text: line.slice(0, MOST_TEXT) }));
    this.logs = [...this.logs, ...added].slice(-MOST_ROWS);
    this.#changed();
  };

  readonly socket: Observer["socket"] = ({ sent, bytes, text }) => {
    // Heartbeats and acknowledgements would soon push out all that is of interest.
    if (/^\["(ping|seen)"/.test(text)) return;
    this.messages = [...this.messages.slice(1 - MOST_ROWS), { key: ++this.#rows, sent, bytes, text }];
    this.#changed();
  };

  readonly html: Observer["html"] = (html) => {
    this.rendered = html;
    this.#changed();
  };

  readonly views: Observer["views"] = (pages) => {
    this.pages = pages;
    this.#changed();
  };

  clear(): void {
    [this.logs, this.messages, this.rendered, this.pages] = [[], [], "", []];
  }
}
