import { li, p, ul, view } from "toolips";
import { Button } from "toolips/ui";
import { askForm } from "./ask-form.ts";
import { addQuestion, addVote, listQuestions, type Question } from "./questions.ts";

const Row = view("Row", ({ question, onVote }: { question: Question; onVote: () => Promise<void> }) =>
  li(Button({ class: "vote", text: `▲ ${question.votes}` }).on("click", onVote), p({ text: question.text })),
);

export const Board = view("Board", (_, self) => {
  const questions = self.load("questions", [], listQuestions);
  const save = async (write: Promise<void>) => {
    await write;
    questions.reload();
  };
  const rows = questions.value?.map((question) =>
    Row({ key: question.id, question, onVote: () => save(addVote(question.id)) }),
  );
  return [
    askForm((text) => save(addQuestion(text))),
    questions.error && p({ role: "alert", text: "The questions could not be loaded." }),
    rows?.length === 0 && p({ text: "No questions yet." }),
    ul("questions", rows),
  ];
});
