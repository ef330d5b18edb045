// Switches tabs without waiting for the server, whose choice counts again once it has answered every click.
import type { IslandContext } from "../../components/assets/handles.ts";
import { itemFor } from "./parts/keys.ts";

interface Data {
  shown: number;
  isLive: boolean;
}

export default function (list: HTMLElement, { data, signal }: IslandContext<Data>) {
  let clicked: Element | null = null;

  function show(): void {
    const isAhead = !data.isLive || list.querySelector("[aria-busy]");
    const chosen = isAhead && clicked?.isConnected ? clicked : list.children[data.shown];
    for (const tab of list.children as Iterable<HTMLElement>) {
      tab.setAttribute("aria-selected", `${tab === chosen}`);
      tab.tabIndex = tab === chosen ? 0 : -1;
      const panel = document.getElementById(tab.getAttribute("aria-controls") ?? "");
      panel?.toggleAttribute("hidden", tab !== chosen);
    }
    observer.takeRecords();
  }

  function onClick({ target }: Event): void {
    clicked = (target as Element).closest("[role=tab]:enabled") ?? clicked;
    show();
  }

  function onKey(event: KeyboardEvent): void {
    const arrows = ["ArrowLeft", "ArrowRight"];
    if (getComputedStyle(list).direction === "rtl") arrows.reverse();
    const tabs = [...list.querySelectorAll<HTMLElement>("[role=tab]:enabled")];
    const next = itemFor(event, arrows, tabs, event.target);
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.click();
  }

  const observer = new MutationObserver(show);
  observer.observe(list, { subtree: true, attributeFilter: ["aria-busy", "aria-selected"] });
  signal.addEventListener("abort", () => observer.disconnect());
  list.addEventListener("click", onClick, { signal });
  list.addEventListener("keydown", onKey, { signal });
  return {
    update(next: Data): void {
      data = next;
      show();
    },
  };
}
