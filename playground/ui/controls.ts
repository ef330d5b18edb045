import { button, type Callback, type Component, type Props } from "toolips";
import type { Workbench } from "../workbench.ts";
import { type IconName, icon } from "./icons.ts";

/** What each part of the page is built from. */
export interface View {
  bench: Workbench;
  /** Makes a callback that shows a failure as a notice, and then brings the whole page up to date. */
  act(action: Callback): Callback;
}

export function iconButton(name: IconName, label: string, props: Props<"button"> = {}): Component<"button"> {
  return button({ type: "button", class: "tool", title: label, "aria-label": label, ...props }, icon(name));
}

/** The attributes of a button that closes the popover that it is in. */
export function closes(popover: string) {
  return { popovertarget: popover, popovertargetaction: "hide" } as const;
}

export function sizeOf(bytes: number): string {
  return bytes < 1000 ? `${bytes} B` : `${(bytes / 1000).toFixed(1)} kB`;
}
