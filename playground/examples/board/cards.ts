// The board's data. It is kept in memory, so it starts afresh with the process.
import { Session, sharedState } from "toolips";

export interface Card {
  id: string;
  title: string;
  points: number;
}

export interface Column {
  id: string;
  title: string;
  cards: Card[];
}

export const MOST_CARDS = 300;

export const session = new Session();
/** Views that read the board follow it by themselves. This room is for the slow report, which only asks. */
export const changes = session.room("changes");

let lastId = 0;

/** Reads a line such as "Write the manual, 3". */
function cardOf(line: string): Card {
  const [, title = line, points = "1"] = /^(.*\S)\s*,\s*([1-9]\d?)$/.exec(line) ?? [];
  return { id: `card-${++lastId}`, title: title.slice(0, 120), points: Number(points) };
}

export const board = sharedState<{ columns: Column[] }>({
  columns: [
    {
      id: "todo",
      title: "To do",
      cards: ["Write the manual, 5", "Draw the icons, 2", "Plan the launch, 3"].map(cardOf),
    },
    { id: "doing", title: "Doing", cards: ["Speed up the search, 8", "Mend the login, 1"].map(cardOf) },
    { id: "done", title: "Done", cards: ["Choose a name, 2"].map(cardOf) },
  ],
});

export const pointsOf = (cards: readonly Card[]): number =>
  cards.reduce((sum, { points }) => sum + points, 0);

/** Gives false if the board is full. */
export function addCard(column: Column, line: string): boolean {
  if (board.columns.flatMap(({ cards }) => cards).length >= MOST_CARDS) return false;
  column.cards.push(cardOf(line.trim().slice(0, 200)));
  changes.publish("added");
  return true;
}

/** Takes a card off the board. Another visitor may have done so already. */
function take(id: unknown): Card | undefined {
  for (const { cards } of board.columns) {
    const index = cards.findIndex((card) => card.id === id);
    if (index >= 0) return cards.splice(index, 1)[0];
  }
  return undefined;
}

export function removeCard(id: string): void {
  if (take(id)) changes.publish("removed");
}

/** Puts a card before another, or else last. Positions would not do, since the board may have changed meanwhile. */
export function moveCard(id: unknown, column: Column, beforeId?: unknown): void {
  const card = take(id);
  if (card === undefined) return;
  const index = column.cards.findIndex((other) => other.id === beforeId);
  column.cards.splice(index < 0 ? column.cards.length : index, 0, card);
  changes.publish("moved");
}
