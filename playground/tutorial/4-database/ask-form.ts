import { Button, Field, Form } from "toolips/ui";
import { z } from "zod";

const schema = z.object({
  text: z.string().trim().min(5, "Write at least 5 characters.").max(200, "Keep it to 200 characters."),
});

export const askForm = (onAsk: (text: string) => void | Promise<void>) =>
  Form(
    { schema, reset: true, onSubmit: ({ text }) => onAsk(text) },
    Field({ id: "question", name: "text", label: "Your question", autocomplete: "off" }),
    Button({ id: "ask", type: "submit", text: "Ask" }),
  );
