import { li, p, small, ul, view } from "toolips";
import { Button } from "toolips/ui";
import { askForm } from "./ask-form.ts";
import { addQuestion, listQuestions, type Question, removeQuestion, setVote } from "./questions.ts";
import { changes } from "./session.ts";

async function save(write: Promise<void>): Promise<void> {
  await write;
  changes.publish("changed");
}

const Row = view("Row", ({ question, user }: { question: Question; user: string }) => {
  const { id, text, author, votes, voted } = question;
  const vote = () => save(setVote(user, id, !voted));
  const remove = () => save(removeQuestion(user, id));
  return li(
    Button({ class: "vote", "aria-pressed": voted, text: `▲ ${votes}` }).on("click", vote),
    p({ text }, small({ text: author })),
    author === user && Button({ class: "remove", variant: "quiet", text: "Remove" }).on("click", remove),
  );
});

export const Board = view("Board", ({ user }: { user: string }, self) => {
  const questions = self.load("questions", [user], () => listQuestions(user), { refreshOn: changes });
  const rows = questions.value?.map((question) => Row({ key: question.id, question, user }));
  return [
    askForm((text) => save(addQuestion(user, text))),
    questions.error && p({ role: "alert", text: "The questions could not be loaded." }),
    rows?.length === 0 && p({ text: "No questions yet." }),
    ul("questions", rows),
  ];
});
