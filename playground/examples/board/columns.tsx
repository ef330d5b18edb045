import { type ComponentModifier, island, model, view } from "toolips";
import { addCard, board, type Card, type Column, moveCard, removeCard } from "./cards.ts";

const sortable = island<string[]>(new URL("./browser/sortable.ts", import.meta.url));

const CardItem = view("Card", ({ card, next }: { card: Card; next: Column }) => (
  <li id={card.id} class="card">
    <span class="title min-w-0 grow wrap-break-word">{card.title}</span>
    <span class="rounded-full bg-indigo-100 px-2 text-xs font-semibold text-indigo-800" title="Points">
      {card.points}
    </span>
    <button
      type="button"
      class="icon"
      aria-label={`Move ${card.title} to ${next.title}`}
      onClick={() => moveCard(card.id, next)}
    >
      →
    </button>
    <button
      type="button"
      class="icon"
      aria-label={`Remove ${card.title}`}
      onClick={() => removeCard(card.id)}
    >
      ×
    </button>
  </li>
));

const ColumnList = view("Column", ({ column, next }: { column: Column; next: Column }, self) => {
  const state = self.state({ draft: "" });
  const add = (cm: ComponentModifier) => {
    if (state.draft.trim() === "" || addCard(column, state.draft)) state.draft = "";
    else cm.alert("The board is full.");
  };
  const drop = (cm: ComponentModifier) => {
    const { card, before } = (cm.event.detail ?? {}) as { card?: unknown; before?: unknown };
    moveCard(card, column, before);
  };
  return (
    <section class="flex min-w-0 flex-col gap-3 rounded-xl bg-slate-200/70 p-3 dark:bg-slate-800/60">
      <h2 class="flex justify-between px-1 font-semibold">
        {column.title} <span class="muted">{column.cards.length}</span>
      </h2>
      <ul
        id={column.id}
        class="flex h-56 flex-col gap-2 overflow-y-auto pb-1"
        island={sortable(column.cards.map(({ id }) => id))}
        oncard:drop={drop}
      >
        {column.cards.map((card) => (
          <CardItem key={card.id} card={card} next={next} />
        ))}
      </ul>
      <form onSubmit={add}>
        <input
          class="field"
          placeholder="Add a card"
          aria-label={`Add a card to ${column.title}`}
          autocomplete="off"
          {...model(state, "draft")}
        />
      </form>
    </section>
  );
});

export const Columns = view("Columns", () => (
  <div class="grid gap-4 md:grid-cols-3">
    {board.columns.map((column, index, all) => (
      <ColumnList key={column.id} column={column} next={all[(index + 1) % all.length] as Column} />
    ))}
  </div>
));
