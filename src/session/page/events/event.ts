import type { FormValues, PageEvent } from "../../../components/modifier/component-modifier.ts";
import type { EventData } from "../../protocol.ts";
import type { EventUpload } from "../../uploads/spool.ts";

declare module "../../../components/modifier/component-modifier.ts" {
  interface PageEvent {
    /** The files of a file input's `change`, a `submit` or a `drop`. They are removed when the callback ends. */
    readonly files: EventUpload[];
  }
}

/** What `cm.event` gives: the browser's data, with a default for all that it did not send. */
export function pageEvent(id: string, type: string, data: EventData, files: EventUpload[]): PageEvent {
  const form: FormValues = Object.create(null);
  for (const [name, value] of data.form ?? []) form[name] = value as string | string[];
  const { target, value = "", checked = false, key = "", x = 0, y = 0, detail } = data;
  const { offsetX = 0, offsetY = 0, button = 0, open = false } = data;
  const { ctrlKey = false, shiftKey = false, altKey = false, metaKey = false } = data;
  const input = { key, x, y, offsetX, offsetY, button, ctrlKey, shiftKey, altKey, metaKey };
  return { id, type, target, value, checked, open, ...input, detail, form, files };
}
