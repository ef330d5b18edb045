import { STATUS_CODES } from "node:http";
import { render } from "../../components/index.ts";
import type { Connection } from "../connection.ts";
import type { HttpError } from "./http-error.ts";
import { htmlType, jsonType, textType } from "./media-types.ts";

/** Tells the client of an error: as a page to a browser, as JSON to one that speaks it, else as text. */
export function sendErrorPage(c: Connection, { status, message, code, issues }: HttpError): void {
  const { accept = "", "content-type": sent = "" } = c.headers;
  c.vary("Accept");
  if (accept.includes("text/html")) {
    const title = `${status} ${STATUS_CODES[status] ?? "Error"}`;
    const detail = message === STATUS_CODES[status] ? "" : `<p>${render(message)}</p>`;
    c.reply.send(
      htmlType,
      `<!doctype html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><meta name="color-scheme" content="light dark"><title>${title}</title></head><body><h1>${title}</h1>${detail}</body></html>`,
    );
  } else if (/[/+]json\b/.test(`${accept} ${sent}`)) {
    c.reply.send(jsonType, JSON.stringify({ error: message, code, issues }));
  } else {
    c.reply.send(textType, message);
  }
}
