import { p, view } from "toolips";
import { Button, Dialog, Field, Form } from "toolips/ui";
import { z } from "zod";

const schema = z.object({ title: z.string().trim().min(1, "Give a title.") });

export const DialogDemo = view("DialogDemo", (_, self) => {
  const state = self.state({ title: "Shopping", open: false });
  const close = () => (state.open = false);
  const onSubmit = ({ title }: { title: string }) => Object.assign(state, { title, open: false });
  const actions = [
    Button({ text: "Cancel", onclick: close }),
    Button({ text: "Rename", type: "submit", form: self.id("form") }),
  ];
  return [
    p({ text: `The note is called “${state.title}”.` }),
    Button({ text: "Rename…", onclick: () => (state.open = true) }),
    Dialog(
      { open: state.open, title: "Rename the note", onClose: close, actions },
      Form(
        { id: self.id("form"), schema, initial: state, onSubmit },
        Field({ name: "title", label: "Title" }),
      ),
    ),
  ];
});
