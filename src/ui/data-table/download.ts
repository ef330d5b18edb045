// The CSV goes over the page's own connection, so it needs no route, and only who may see the table can get it.
import { EventEmitter, once } from "node:events";
import type { FilePart } from "../../browser/widgets/download.ts";
import { span, view } from "../../components/index.ts";
import { island } from "../../server/index.ts";
import { Button } from "../button.ts";
import { download as code } from "../islands.generated.ts";
import { csvParts } from "./csv.ts";
import type { Search } from "./rows.ts";
import type { AnyProps, TableTexts } from "./types.ts";

const saving = island<string>(code);

/** How long a browser may take over one part, in milliseconds. A part is lost if its page is re-synced. */
const PATIENCE = 60_000;

export const Download = view<{ table: AnyProps; search: Search; texts: TableTexts; disabled: boolean }>(
  "ui.DataTable.Download",
  ({ table, search, texts, disabled }, self) => {
    const target = self.id("csv");
    const { receipts } = self.local(() => ({ receipts: new EventEmitter() }));
    const job = self.task("csv", async (signal) => {
      const send = (event: string, detail?: unknown): void => {
        self.page?.update((cm) => signal.aborted || cm.emit(event, detail, { target }));
      };
      let index = 0;
      for await (const text of csvParts(table, search, signal)) {
        send("ui:file-part", { index: index++, text } satisfies FilePart);
        // This comes back once the browser has the part, so that a slow one piles nothing up on the server.
        send("ui:file-receipt");
        await once(receipts, "receipt", { signal: AbortSignal.any([signal, AbortSignal.timeout(PATIENCE)]) });
      }
      send("ui:file-end", index);
    });
    const name = typeof table.csv === "string" ? table.csv : `${table.label}.csv`;
    return [
      job.error && span({ class: "ui-table-problem", role: "alert", text: texts.downloadFailed }),
      Button({
        id: target,
        class: "ui-table-download",
        text: job.running ? texts.downloading : texts.download,
        disabled,
        "aria-disabled": job.running,
        island: saving(name),
      })
        .on("click", () => job.running || job.start())
        .on("ui:file-receipt", () => receipts.emit("receipt")),
    ];
  },
);
