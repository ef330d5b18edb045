// Lets the cards of one column be dragged. Its data is their ids, in the server's order.
import Sortable from "sortablejs";
import type { IslandContext } from "toolips";

export default function (list: HTMLElement, { data, send, signal }: IslandContext<string[]>) {
  let order = data;

  const report = ({ item }: Sortable.SortableEvent) =>
    send("card:drop", { card: item.id, before: item.nextElementSibling?.id });

  /** The server makes the move, so the card goes back to where the server has it, which may have changed. */
  const putBack = ({ item }: Sortable.SortableEvent) => {
    const index = order.indexOf(item.id);
    const following = [...list.children].find(({ id }) => order.indexOf(id) > index);
    if (index < 0) item.remove();
    else list.insertBefore(item, following ?? null);
  };

  const sortable = Sortable.create(list, {
    group: "cards",
    animation: 150,
    ghostClass: "opacity-40",
    filter: "button",
    preventOnFilter: false,
    onAdd: report,
    onUpdate: report,
    onEnd: putBack,
  });
  signal.addEventListener("abort", () => sortable.destroy());
  return {
    update(next: string[]) {
      // Another visitor may take away the card in hand, and Sortable cannot end a drag without it.
      const { dragged } = Sortable;
      if (dragged && !dragged.isConnected && order.includes(dragged.id)) list.append(dragged);
      order = next;
    },
  };
}
