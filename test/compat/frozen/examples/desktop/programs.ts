import { dd, dl, dt, kbd, p, textarea } from "toolips";

/** One open window. It is plain data, so the desk outlives a restart of the server. */
export interface Pane {
  id: number;
  program: keyof typeof programs;
  x: number;
  y: number;
  /** The window with the highest is in front. */
  layer: number;
  text: string;
}

const LONGEST_NOTE = 5000;

const SHORTCUTS = {
  "Alt+N": "New note",
  "Alt+C": "New clock",
  "Alt+H": "This help",
  "Alt+W": "Close the front window",
  "Alt+J": "Next window",
  Arrows: "Move a window by its title",
  "Right click": "The menu of the desk",
};

export function timeNow(): string {
  return new Date().toLocaleTimeString("en-GB");
}

function note(pane: Pane) {
  return textarea({ value: pane.text, "aria-label": "Note", maxlength: LONGEST_NOTE, autofocus: true }).on(
    "input",
    (cm) => {
      pane.text = cm.event.value.slice(0, LONGEST_NOTE);
    },
    { debounce: 300 },
  );
}

function clock({ id }: Pane) {
  return p(`time-${id}`, { text: timeNow(), class: "time", role: "timer" });
}

function help() {
  return dl(Object.entries(SHORTCUTS).map(([keys, text]) => [dt(kbd({ text: keys })), dd({ text })]));
}

export const programs = { Note: note, Clock: clock, Help: help };
