import { button, type Child, type Component, code, div, h2, header, li, p, small, strong, ul } from "toolips";
import type { Origin } from "../draft.ts";
import { type Example, examples, filesOf, tutorialSteps } from "../gallery.ts";
import { importedBy, isMissing } from "../run/packages.ts";
import { closes, iconButton, type View } from "./controls.ts";
import { thumbnail } from "./thumbnails.ts";

const when = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** The content of the gallery: the user's sketches, the tutorial and the examples. */
export function gallery(view: View): Child {
  const { bench, act } = view;
  const card = (origin: Origin, title: string, about: string, picture?: Child): Component =>
    button(
      { class: "card", ...closes("gallery") },
      picture,
      strong({ text: title }),
      small({ text: about }),
    ).on(
      "click",
      act((cm) => bench.open(cm, origin)),
    );
  const step = (example: Example): Component => {
    const { id, title, about } = example;
    const missing = importedBy(Object.values(filesOf(example))).filter(isMissing);
    if (missing.length === 0) return card({ example: id }, title, about);
    const command = code({ text: `npm install ${missing.join(" ")}` });
    return div(
      { class: "card waiting" },
      strong({ text: title }),
      small(["To open this step, run ", command]),
    );
  };
  const sketches = bench.services.sketches.list().map(({ id, name, savedAt, fault }) =>
    li(
      { key: id, class: [fault && "bad"] },
      card({ sketch: id }, name, fault ? "This file cannot be opened" : when.format(savedAt)),
      !fault &&
        iconButton("trash", `Delete ${name}`).on(
          "click",
          act((cm) => {
            bench.removeSketch(cm, id, name);
            cm.update("gallery", gallery(view));
          }),
        ),
    ),
  );
  return [
    header(
      h2({ text: "Your sketches" }),
      iconButton("close", "Close the gallery", { ...closes("gallery"), autofocus: true }),
    ),
    sketches.length > 0
      ? ul("sketches", sketches)
      : p({ text: "Edit any example, and your version is saved here." }),
    h2({ text: "Follow the tutorial" }),
    ul(
      "steps",
      tutorialSteps().map((example) => li({ key: example.id }, step(example))),
    ),
    h2({ text: "Start from an example" }),
    ul(
      "examples",
      examples().map(({ id, title, about }) =>
        li({ key: id }, card({ example: id }, title, about, thumbnail(id))),
      ),
    ),
  ];
}
