import { li, p, ul, view } from "toolips";
import { Button } from "toolips/ui";
import { askForm } from "./ask-form.ts";

type Question = { id: number; text: string; votes: number };

const Row = view("Row", ({ question, onVote }: { question: Question; onVote: () => void }) =>
  li(Button({ class: "vote", text: `▲ ${question.votes}` }).on("click", onVote), p({ text: question.text })),
);

export const Board = view("Board", (_, self) => {
  const state = self.state({
    questions: [
      { id: 1, text: "Will the slides be online?", votes: 0 },
      { id: 2, text: "What would you do differently?", votes: 0 },
    ],
  });
  const ranked = state.questions.toSorted((a, b) => b.votes - a.votes);
  const rows = ranked.map((question) => Row({ key: question.id, question, onVote: () => question.votes++ }));
  const ask = (text: string) => {
    state.questions.push({ id: state.questions.length + 1, text, votes: 0 });
  };
  return [askForm(ask), ul("questions", rows)];
});
