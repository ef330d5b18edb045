import { type Route, Server } from "../../server/index.ts";
import { findApp, importApp } from "../app-file.ts";
import { type Command, columns } from "../command.ts";

function rowsOf(route: Route): string[][] {
  if (route.members.length > 0) return route.members.flatMap(rowsOf);
  const notes = [route.kind && `for ${route.kind.name}`, ...Object.keys(route.meta)];
  return [[route.method ?? "*", (route.host ?? "") + route.path, notes.filter(Boolean).join(", ")]];
}

export const routes: Command = {
  summary: "List an app's routes and extensions, without starting it.",
  argument: "[app.ts]",
  flags: {},
  async run({ argument }) {
    const server = new Server(await importApp(findApp(argument)));
    const sorted = [...server.routes].sort((one, other) => one.path.localeCompare(other.path, "en"));
    if (sorted.length > 0) console.log(columns([["METHOD", "PATH", "NOTES"], ...sorted.flatMap(rowsOf)]));
    const extensions = [...server.extensions].map(({ constructor: kind }) => kind.name);
    if (extensions.length > 0)
      console.log(`${sorted.length ? "\n" : ""}Extensions: ${extensions.join(", ")}`);
  },
};
