import { pathToFileURL } from "node:url";
import { folder } from "../extensions/support.ts";

/** A project with these files. The result gives the URL of one, and has the project's `root`. */
export function files(contents) {
  const root = folder({ "package.json": '{ "type": "module" }', ...contents });
  return Object.assign((name) => pathToFileURL(`${root}/${name}`), { root });
}

export const addressesIn = (text) => [...new Set(text.match(/(\/shop)?\/_toolips\/assets\/[\w.~-]+/g))];

/** The text at an address, which may be relative to `base`. */
export async function textAt(address, base) {
  const response = await fetch(new URL(address, base));
  if (!response.ok) throw new Error(`${address} answers ${response.status}`);
  return response.text();
}
