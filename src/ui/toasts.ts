import { type Callback, type ComponentModifier, div, p, ToolipsError, view } from "../components/index.ts";
import { type Flash, island } from "../server/index.ts";
import type { Page } from "../session/index.ts";
import { Button, closeButton } from "./button.ts";
import { toasts as code } from "./islands.generated.ts";
import { checkProp } from "./prop-checks.ts";
import { look, PANEL } from "./theme.ts";
import type { WidgetProps } from "./widget.ts";

/**
 * How a toast shows.
 *
 * @example
 * toast(cm, "The file is too large.", { kind: "error" } satisfies ToastOptions);
 */
export interface ToastOptions {
  /** Default "info". */
  kind?: Flash["kind"] | undefined;
  /** How long it shows, in milliseconds, or `Infinity`. Default: that of `Toasts`, but an error stays. */
  duration?: number | undefined;
  /** A button, such as Undo, that runs a callback and dismisses the toast. It doubles the default duration. */
  action?: { label: string; onClick: Callback } | undefined;
}

/**
 * The props of `Toasts`.
 *
 * @example
 * const props: ToastsProps = { duration: 10_000 };
 */
export interface ToastsProps extends WidgetProps {
  /** How long a toast shows, in milliseconds. Default 6,000. */
  duration?: number | undefined;
  /** Names each toast's button. Default "Dismiss". */
  closeLabel?: string | undefined;
}

interface Toast extends Flash {
  id: number;
  /** 0 for one that stays, and `null` for the default. */
  duration: number | null;
}

interface Shelf {
  shown: Toast[];
  made: number;
}

/** Callbacks cannot be saved, so a revived toast has no action. */
type Actions = Map<number, ToastOptions["action"]>;

/** More would cover a phone's screen, so the oldest makes room. */
const MOST = 5;
/** The state of each page's `Toasts`. It is tracked, so a failed callback's toast is taken back. */
const shelves = new WeakMap<Page, { shelf: Shelf; actions: Actions }>();
const timing = island(code);

const rules = look({
  // A `display` of its own shows it even before it has been raised as a popover.
  ".ui-toasts": {
    position: "fixed",
    zIndex: 1000,
    inset: "auto 0 0",
    display: "grid",
    gap: "0.5rem",
    boxSizing: "border-box",
    width: "min(26rem, 100%)",
    margin: 0,
    marginInlineStart: "auto",
    padding: "0.75rem",
    border: 0,
    overflow: "visible",
    background: "none",
    pointerEvents: "none",
  },
  ".ui-toast": {
    ...PANEL,
    display: "flex",
    alignItems: "center",
    gap: "0.5rem",
    padding: "0.375rem",
    paddingInlineStart: "1rem",
    borderInlineStart: "0.25rem solid var(--ui-accent)",
    pointerEvents: "auto",
    "> p": { flex: 1, margin: "0.375rem 0", overflowWrap: "anywhere" },
    "> .ui-toast-action": { flex: "none", color: "var(--ui-accent)", fontWeight: 600 },
    "[data-kind=success]": { borderInlineStartColor: "var(--ui-success)" },
    "[data-kind=error]": { borderInlineStartColor: "var(--ui-danger)" },
    "[hidden]": { display: "none" },
  },
});

/**
 * The corner in which toasts and flash messages show. Put it on the page once.
 *
 * @example
 * route("/", () => body(main(Orders()), Toasts()));
 */
export const Toasts = view<ToastsProps>("ui.Toasts", (props, self) => {
  const { page } = self;
  const shelf = self.state<Shelf>(() => {
    const flashes = page?.connection.takeFlashes() ?? [];
    return { shown: flashes.map((flash, id) => ({ ...flash, id, duration: null })), made: flashes.length };
  });
  const { actions } = self.local(() => ({ actions: new Map() as Actions }));
  self.onMount(() => {
    if (page) shelves.set(page, { shelf, actions });
    return () => page && shelves.get(page)?.shelf === shelf && shelves.delete(page);
  });
  const toastOf = ({ id, text, kind, duration }: Toast) => {
    const action = actions.get(id);
    const dismiss = (): void => {
      shelf.shown = shelf.shown.filter((other) => other.id !== id);
    };
    return div(
      {
        key: id,
        class: "ui-toast",
        role: kind === "error" ? "alert" : undefined,
        "data-kind": kind,
        "data-duration": duration ?? (kind === "error" ? 0 : (props.duration ?? 6000) * (action ? 2 : 1)),
      },
      p({ text }),
      action &&
        Button({ class: "ui-toast-action", variant: "quiet", text: action.label }).on("click", async (cm) => {
          dismiss();
          try {
            await action.onClick(cm);
          } catch (error) {
            // The failure brings this toast back, and a call of `toast` meanwhile has dropped its action.
            actions.set(id, action);
            throw error;
          }
        }),
      closeButton(props.closeLabel ?? "Dismiss").on("click", dismiss),
    );
  };
  const live = { role: "status", "aria-live": "polite", "aria-atomic": false } as const;
  return div(
    { class: ["ui-toasts", props.class].flat(), style: rules, popover: "manual", ...live, island: timing() },
    shelf.shown.map(toastOf),
  );
});

/**
 * Shows a short message in the page's `Toasts`. For one that is to show on the next page, use `cm.flash`.
 *
 * @example
 * Button({ text: "Save" }).on("click", (cm) => toast(cm, "Saved.", { kind: "success" }));
 */
export function toast(
  cm: ComponentModifier,
  text: string,
  { kind = "info", duration, action }: ToastOptions = {},
): void {
  const { shelf, actions } = shelves.get(cm.page) ?? {};
  if (!shelf || !actions) {
    const why =
      "toast needs the cm of a page that has Toasts. Add Toasts() to the page, and from a room call it in onMessage.";
    throw new ToolipsError("BAD_TARGET", why);
  }
  checkProp(
    !action || typeof action.onClick === "function",
    "A toast's action.onClick",
    action?.onClick,
    "a function",
  );
  for (const id of actions.keys()) if (!shelf.shown.some((one) => one.id === id)) actions.delete(id);
  if (action) actions.set(shelf.made, action);
  const lasts = duration === Number.POSITIVE_INFINITY ? 0 : (duration ?? null);
  shelf.shown.push({ id: shelf.made++, text: `${text}`, kind, duration: lasts });
  if (shelf.shown.length > MOST) shelf.shown.shift();
}
