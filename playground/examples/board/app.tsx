// A kanban board that all visitors share. It has packages of its own: see README.md.
import { asset, Compression, htmlDocument, route } from "toolips";
import { Columns } from "./columns.tsx";
import { Importer } from "./importer.tsx";
import { Report } from "./report.tsx";
import { Workload } from "./workload.tsx";

export { session } from "./cards.ts";
export const compression = new Compression();

const look = asset(new URL("./browser/look.css", import.meta.url));

export const home = route("/", () =>
  htmlDocument(
    { title: "Board", head: <link rel="stylesheet" href={look} /> },
    <main class="mx-auto grid max-w-6xl gap-6 p-4 sm:p-8">
      <header>
        <h1 class="text-2xl font-bold tracking-tight">Board</h1>
        <p class="muted">Drag a card. Every open window follows.</p>
      </header>
      <Columns />
      <div class="grid gap-4 md:grid-cols-3">
        <Workload />
        <Report />
        <Importer />
      </div>
    </main>,
  ),
);
