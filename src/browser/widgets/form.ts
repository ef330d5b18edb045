// A half-typed number or date reads as empty, so the server would take it for no entry. Only the browser can tell.
import type { IslandContext } from "../../components/assets/handles.ts";

export default function (form: HTMLFormElement, { signal }: IslandContext): void {
  function onSubmit(event: Event): void {
    const unread = [...form.querySelectorAll("input")].find(
      (one) => one.willValidate && one.validity.badInput,
    );
    if (!unread) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    unread.reportValidity();
  }
  form.addEventListener("submit", onSubmit, { signal, capture: true });
}
