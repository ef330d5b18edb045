// When a view with a long list of templates runs again, most rows have the values that they had. Their HTML is then
// taken from the last run, a batch at a time. That saves a quarter of the cost of one cell in a thousand rows.
import { Markup } from "../../../components/element/markup.ts";
import type { Content } from "../../../components/element/servable.ts";
import type { Tag } from "../../../components/html/nesting.ts";
import type { ListWriter } from "../../../components/render/output.ts";

/** How many rows a batch has. One that has under a quarter is not kept, so that additions do not splinter a list. */
const ROWS = 64;

interface Batch {
  readonly rows: readonly Content[];
  readonly html: string;
}

interface List {
  readonly batches: readonly Batch[];
  readonly length: number;
  readonly parent: Tag;
  readonly within: number;
}

/** Each view's lists, in order. A full collection takes them, so an idle page holds none. */
const kept = new WeakMap<object, WeakRef<List[]>>();

/** Writes the long lists of one run of a view. */
export class RowCache implements ListWriter {
  readonly #view: object;
  #count = 0;

  constructor(view: object) {
    this.#view = view;
  }

  write(
    all: readonly Content[],
    parent: Tag,
    within: number,
    writeRows: (rows: readonly Content[]) => string,
  ): string {
    const middle = all.length >> 1;
    // A row with a callback or a Component in it is not even like itself. The middle one stands for all.
    if (!hasRowsLike(all, middle, [all[middle] as Content])) return writeRows(all);
    const lists = this.#lists();
    const number = this.#count++;
    const last = lists[number];
    const old = last?.parent === parent && last.within === within ? last : undefined;
    const batches: Batch[] = [];
    let done = 0;
    const writeUpTo = (end: number): void => {
      while (done < end) {
        const rows = all.slice(done, Math.min(done + ROWS, end));
        batches.push({ rows, html: writeRows(rows) });
        done += rows.length;
      }
    };
    let offset = 0;
    for (const batch of old?.batches ?? []) {
      const { rows } = batch;
      // A batch is as far from the start as it was, or as far from the end.
      const places = [offset, offset + all.length - (old as List).length];
      const at = places.find(
        (place) => place >= done && rows.length >= ROWS / 4 && hasRowsLike(all, place, rows),
      );
      offset += rows.length;
      if (at === undefined) continue;
      writeUpTo(at);
      batches.push(batch);
      done += rows.length;
    }
    writeUpTo(all.length);
    lists[number] = { batches, length: all.length, parent, within };
    return batches.reduce((html, batch) => html + batch.html, "");
  }

  #lists(): List[] {
    let lists = kept.get(this.#view)?.deref();
    if (lists === undefined) {
      lists = [];
      kept.set(this.#view, new WeakRef(lists));
    }
    return lists;
  }
}

/** Whether a list has, from an index on, rows that write just what these did. */
function hasRowsLike(all: readonly Content[], from: number, rows: readonly Content[]): boolean {
  for (let index = 0; index < rows.length; index++) {
    const row = all[from + index];
    if (!(row instanceof Markup && row.writesLike(rows[index]))) return false;
  }
  return true;
}
