// What each engine has to provide. All else that a Tab does is made of these, so it is the same in all three.

/** A step of a real mouse or keyboard, as WebDriver spells it. A key's value is its name, such as "a" or "Enter". */
export type MouseStep =
  { type: "pointerMove"; x: number; y: number } | { type: "pointerDown" | "pointerUp"; button: number };
export type KeyStep = { type: "keyDown" | "keyUp"; value: string };

export interface Listener {
  /** An uncaught error, or an error on the console. */
  problem(message: string): void;
  /** An alert, a confirm or the prompt to leave. The result is whether to accept it. */
  dialog(message: string): boolean;
}

/** A browser's window with cookies, storage and history of its own. */
export interface BrowserWindow {
  /** Begins to load an address, as if it were typed. */
  navigate(url: string): Promise<unknown>;
  /** Runs an expression whose value is a promise of a string. */
  evaluate(expression: string): Promise<string>;
  mouse(steps: MouseStep[]): Promise<unknown>;
  keys(steps: KeyStep[]): Promise<unknown>;
  /** Chooses files in the input that an expression gives. */
  chooseFiles(input: string, paths: string[]): Promise<unknown>;
  /** A PNG. */
  screenshot(): Promise<Buffer>;
  close(): Promise<unknown>;
}

export interface Browser {
  open(listener: Listener): Promise<BrowserWindow>;
  close(): Promise<unknown>;
}

export interface Engine {
  /** The programs that must be on PATH. */
  programs: string[];
  launch(): Promise<Browser>;
}

export const VIEWPORT = { width: 1280, height: 720 };
