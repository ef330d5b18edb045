import {
  type Callback,
  type Child,
  clientScript,
  dialog,
  div,
  footer,
  h2,
  view,
} from "../components/index.ts";
import { island } from "../server/index.ts";
import { closeButton } from "./button.ts";
import { dialog as code } from "./islands.generated.ts";
import { controls, look, PANEL } from "./theme.ts";
import type { WidgetProps } from "./widget.ts";

/**
 * The props of `Dialog`.
 *
 * @example
 * const props: DialogProps = { open: true, title: "Welcome", children: "Have a look around." };
 */
export interface DialogProps extends WidgetProps {
  open: boolean;
  title: Child;
  /** Runs when the user has closed the dialog. Unless it makes `open` false, the dialog opens again. */
  onClose?: Callback | undefined;
  children?: Child;
  /** Buttons for the foot of the dialog. */
  actions?: Child;
  /** Marks a question that needs an answer now. Screen readers then read the content at once. */
  alert?: boolean | undefined;
  /** Names the button in the corner. Default "Close". */
  closeLabel?: string | undefined;
}

const keepFocus = island(code);

const rules = look(
  {
    ".ui-dialog": {
      ...PANEL,
      position: "fixed",
      inset: 0,
      width: "min(30rem, 100vw - 1.5rem)",
      maxWidth: "none",
      maxHeight: "calc(100dvh - 1.5rem)",
      margin: "auto",
      padding: "1.25rem 1.5rem 1.5rem",
      overflow: "auto",
      overflowWrap: "break-word",
      "::backdrop": { background: "rgb(8 10 14 / 0.55)" },
      "> h2": { marginBlock: "0 1rem", marginInline: "0 2rem", fontSize: "1.25rem", fontWeight: 600 },
      "> footer": {
        display: "flex",
        flexWrap: "wrap",
        justifyContent: "end",
        gap: "0.5rem",
        marginTop: "1.25rem",
      },
      "> .ui-close": { position: "absolute", top: "0.75rem", insetInlineEnd: "0.75rem" },
    },
    ":root:has(.ui-dialog[open])": { overflow: "hidden" },
  },
  controls,
);

/**
 * A modal dialog. Its content is in the page only while it is open, so a form in it starts afresh each time.
 *
 * @example
 * Dialog({ open: state.asking, title: "Delete it?", onClose: () => { state.asking = false; } }, "It will be gone.");
 */
export const Dialog = view<DialogProps>("ui.Dialog", (props, self) => {
  const state = self.state({ closings: 0 });
  // With no `onClose`, a dialog that the user has closed stays so until `open` has been false.
  const { notes } = self.local(() => ({ notes: { isDismissed: false } }));
  notes.isDismissed &&= props.open;
  const { closings } = state;
  const isOpen = Boolean(props.open) && !notes.isDismissed;
  const [id, title, content] = [self.id("dialog"), self.id("title"), self.id("content")];
  const closed: Callback = (cm) => {
    // It was closed and opened again before the browser got round to the event.
    if (cm.event.open) return undefined;
    notes.isDismissed = !props.onClose;
    state.closings++;
    return props.onClose?.(cm);
  };
  return dialog(
    {
      id,
      class: ["ui-dialog", props.class].flat(),
      style: rules,
      open: isOpen,
      role: props.alert ? "alertdialog" : undefined,
      "aria-labelledby": isOpen ? title : undefined,
      "aria-describedby": isOpen && props.alert ? content : undefined,
      island: keepFocus(),
      onclose: isOpen && closed,
    },
    isOpen && [
      h2({ id: title }, props.title),
      div({ id: content }, props.children),
      props.actions ? footer({}, props.actions) : null,
      // It comes last, so that the focus begins in the content.
      closeButton(props.closeLabel ?? "Close").onClient("click", (cl) => cl.close(id)),
      div(
        { key: closings, hidden: true },
        clientScript((cl) => cl.showModal(id)),
      ),
    ],
  );
});
