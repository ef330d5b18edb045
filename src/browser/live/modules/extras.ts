// The part of the client that a page of plain server callbacks never needs. A page that does gets it with
// the core, in one script; otherwise it loads when a patch first calls for it.

import { mergeInlineStyle, parseInlineStyle } from "../../../components/css/value.ts";
import { pair } from "../../../components/html/pairing.ts";
import type { Trigger } from "../../../components/modifier/operations.ts";
import type { EventData } from "../../../session/protocol.ts";
import { extras as shared } from "../../runtime/extras.ts";
import { fail, host } from "../../runtime/host.ts";
import { current, navigate } from "../current-page.ts";
import { recallEntries } from "../input/bound.ts";
import { isDropped } from "../input/busy.ts";
import { keepChoices, noteChoice } from "../input/choices.ts";
import { filesOf, formValues } from "../input/forms.ts";
import { hold } from "../input/held.ts";
import { describeOrigin, noteTick } from "../input/live-state.ts";
import { onPlaybackChange } from "../input/playback.ts";
import { reconcileRestored } from "../input/restored.ts";
import { takeReport } from "../input/take-report.ts";
import { modules, use } from "../on-demand.ts";
import { arrive } from "../patching/arrivals.ts";
import { applyOther } from "../patching/extra-operations.ts";
import { beforeFieldAttribute, morphField } from "../patching/fields.ts";
import { releasedAddress } from "../patching/released-address.ts";

/** The server's change to a `style`, made to what the element has now. */
function mergeStyle(now: string | null, old: string | null, next: string | null): string | null {
  const [before, after] = [parseInlineStyle(old), parseInlineStyle(next)];
  const changed = [...before.keys(), ...after.keys()].filter((key) => before.get(key) !== after.get(key));
  return mergeInlineStyle(
    now,
    changed.map((key) => [key, after.get(key) ?? null]),
  );
}

/** What sends an event that has files, or that must wait for some. */
function uploading(
  element: Element,
  trigger: Trigger,
  event: Event,
  data: EventData,
): (() => void) | undefined {
  const files = filesOf(element, event as DragEvent);
  const upload = (): void =>
    use(
      "uploads",
      (module) => module.upload(element, trigger, data, files),
      () => {
        if (!current.page?.channel.live) return addEventListener("toolips:live", upload, { once: true });
        const why = "Files cannot be sent until the page is reloaded.";
        fail("MODULE_FAILED", why);
        alert(why);
      },
    );
  const mayWait = files.length || (trigger.on === "submit" && modules.uploads);
  return mayWait ? upload : undefined;
}

function onClick(event: MouseEvent): void {
  const link = (event.target as Element).closest?.("a[href][data-toolips-navigate]:not([download],[target])");
  const how = link?.getAttribute("data-toolips-navigate");
  const isSpecial = event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!link || how === "false" || isSpecial || event.defaultPrevented) return;
  event.preventDefault();
  navigate(link.getAttribute("href") as string, how === "replace");
}

export const extras = {
  ...shared,
  applyOther,
  arrive,
  beforeFieldAttribute,
  morphField,
  describeOrigin,
  isDropped,
  takeReport,
  formValues,
  keepChoices,
  noteChoice,
  pair,
  mergeStyle,
  recallEntries,
  releasedAddress,
  uploading,
};

host.extras = extras;
host.holds = hold;
addEventListener("click", onClick);
addEventListener("change", noteTick, true);
addEventListener("pageshow", ({ persisted }) => persisted || setTimeout(reconcileRestored));
for (const type of ["toggle", "close", "reset"])
  addEventListener(type, () => current.page?.reportSoon(), true);
onPlaybackChange(() => current.page?.reportSoon());

declare module "../on-demand.ts" {
  interface Modules {
    extras: { extras: typeof extras };
  }
}
