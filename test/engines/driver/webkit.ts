// WebKitGTK's MiniBrowser, through plain WebDriver, on a virtual screen.
import { setTimeout as delay } from "node:timers/promises";
import { freePort } from "../../support/redis.ts";
import { keyActions, mouseActions } from "./actions.ts";
import { type Engine, type Listener, VIEWPORT } from "./engine.ts";
import { startProgram, temporaryFolder } from "./programs.ts";
import { startScreen } from "./screen.ts";

const ARGS = ["--automation", "--autoplay-policy=allow"];
const DOUBLE_CLICK_TIME = 700;
const ENV = {
  WEBKIT_DISABLE_COMPOSITING_MODE: "1",
  NO_AT_BRIDGE: "1",
  GSETTINGS_BACKEND: "memory",
  GIO_USE_VFS: "local",
};

export const webkit: Engine = {
  programs: ["WebKitWebDriver", "Xvfb"],
  async launch() {
    // The windows of one MiniBrowser share their cookies and focus, so a second visitor gets a second browser.
    const [all, idle] = [[], []];
    return {
      async open(listener) {
        const browser = idle.pop() ?? (await startBrowser());
        if (!all.includes(browser)) all.push(browser);
        const window = await browser.open(listener);
        return { ...window, close: () => window.close().then(() => idle.push(browser)) };
      },
      close: () => Promise.all(all.map((browser) => browser.close())),
    };
  },
};

/** Runs in the page. WebDriver has no word for a page's errors, so they are noted from its first command on. */
async function withProblems(run) {
  if (!window.notedProblems) {
    window.notedProblems = [];
    const note = (problem) => notedProblems.push(`${problem}`);
    addEventListener(
      "error",
      ({ message, target }) => note(message ?? `Failed to load ${target.outerHTML}`),
      true,
    );
    addEventListener("unhandledrejection", ({ reason }) => note(reason));
    addEventListener("securitypolicyviolation", ({ violatedDirective }) =>
      note(`Refused by ${violatedDirective}`),
    );
    console.error = (...parts) => note(parts.join(" "));
  }
  return [await run(), notedProblems.splice(0)];
}

async function startBrowser() {
  const home = temporaryFolder();
  const screen = await startScreen(home.path);
  const port = await freePort();
  const driver = startProgram("WebKitWebDriver", [`--port=${port}`], home.path, {
    ...ENV,
    DISPLAY: screen.display,
  });
  let base = `http://127.0.0.1:${port}`;
  let listener: Listener | undefined;

  async function send(path: string, body?: object, method = body ? "POST" : "GET") {
    const { value } = await (await fetch(base + path, { method, body: JSON.stringify(body) })).json();
    if (value?.error === "unexpected alert open") {
      await answerDialog();
      return send(path, body, method);
    }
    if (value?.error) throw new Error(`${path}: ${value.error}: ${value.message}`);
    return value;
  }

  async function answerDialog() {
    const message = await send("/alert/text");
    await send(`/alert/${listener?.dialog(message) === false ? "dismiss" : "accept"}`, {});
  }

  await driver.until(() => send("/status").catch(() => false));
  const alwaysMatch = {
    pageLoadStrategy: "none",
    unhandledPromptBehavior: "ignore",
    "webkitgtk:browserOptions": { args: ARGS },
  };
  base += `/session/${(await send("/session", { capabilities: { alwaysMatch } })).sessionId}`;
  let pressedAt = 0;
  const first = await send("/window");
  const run = (expression) => send("/execute/sync", { script: `return ${expression}`, args: [] });

  return {
    async open(given: Listener) {
      await send("/window", { handle: (await send("/window/new", { type: "window" })).handle });
      const [width, height] = await run("[outerWidth - innerWidth, outerHeight - innerHeight]");
      await send("/window/rect", { width: VIEWPORT.width + width, height: VIEWPORT.height + height });
      listener = given;
      return {
        navigate: (url) => send("/url", { url }),
        async evaluate(expression) {
          // A script that a dialog interrupts gives null.
          const [result, problems] = (await run(`(${withProblems})(() => ${expression})`)) ?? ["{}", []];
          for (const problem of problems) given.problem(problem);
          return result;
        },
        async mouse(steps) {
          const presses = steps.filter(({ type }) => type === "pointerDown").length;
          // WebKit counts clicks by the clock, so two double clicks in quick succession would be one of four.
          if (presses > 1) await delay(Math.max(0, pressedAt + DOUBLE_CLICK_TIME - performance.now()));
          await send("/actions", { actions: mouseActions(steps) });
          if (presses > 0) pressedAt = performance.now();
        },
        keys: (steps) => send("/actions", { actions: keyActions(steps) }),
        async chooseFiles(input, paths) {
          // WebDriver adds to the files that a `multiple` input has.
          const element = await run(`Object.assign(${input}, { value: "" })`);
          await send(`/element/${Object.values(element)[0]}/value`, { text: paths.join("\n") });
        },
        // WebDriver's own screenshot hangs without compositing, so the picture is taken from the screen.
        async screenshot() {
          const area =
            await run(`new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))
            .then(() => ({ left: screenX, top: screenY + outerHeight - innerHeight }))`);
          return screen.picture({ ...area, ...VIEWPORT });
        },
        async close() {
          listener = undefined;
          await send("/actions", undefined, "DELETE");
          await send("/cookie", undefined, "DELETE");
          await send("/window", undefined, "DELETE");
          await send("/window", { handle: first });
        },
      };
    },
    async close() {
      await send("", undefined, "DELETE").finally(() => driver.stop().then(screen.stop).then(home.remove));
    },
  };
}
