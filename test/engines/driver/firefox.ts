// Firefox speaks WebDriver BiDi itself. Nothing here listens to the network, which would change what it caches.
import { EventEmitter, once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { WebSocket } from "ws";
import { keyActions, mouseActions } from "./actions.ts";
import { type Engine, VIEWPORT } from "./engine.ts";
import { startProgram, temporaryFolder } from "./programs.ts";

const PREFERENCES = {
  // No updates, telemetry or other requests of its own.
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "network.trr.mode": 5,
  "app.normandy.enabled": false,
  "app.update.disabledForTesting": true,
  "browser.newtabpage.enabled": false,
  "browser.startup.page": 0,
  "datareporting.policy.dataSubmissionEnabled": false,
  "datareporting.healthreport.uploadEnabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "toolkit.telemetry.enabled": false,
  "devtools.jsonview.enabled": false,
  // With this on, a script can land in the blank document that stands between two pages.
  "fission.bfcacheInParent": false,
  // After a socket fails, Firefox holds back the next to that address, for up to a minute.
  "network.websocket.delay-failed-reconnects": false,
  // Starting a process is most of what a new tab costs.
  "dom.ipc.processPrelaunch.enabled": false,
  "dom.ipc.keepProcessesAlive.web": 1,
  "dom.ipc.processCount": 1,
  "fission.webContentIsolationStrategy": 0,
};

export const firefox: Engine = {
  programs: ["firefox-esr"],
  async launch() {
    const home = temporaryFolder();
    const lines = Object.entries(PREFERENCES).map(
      (pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`,
    );
    writeFileSync(join(home.path, "user.js"), lines.join(""));
    const args = ["--headless", "--no-remote", "--profile", home.path, "--remote-debugging-port=0"];
    const env = { MOZ_CRASHREPORTER_DISABLE: "1", MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" };
    const program = startProgram("firefox-esr", args, home.path, env);
    const bidi = await connect(await program.until((output) => /listening on (ws:\S+)\n/.exec(output)?.[1]));
    const unhandledPromptBehavior = { default: "ignore", beforeUnload: "ignore" };
    await bidi.send("session.new", { capabilities: { alwaysMatch: { unhandledPromptBehavior } } });
    await bidi.send("session.subscribe", { events: ["log.entryAdded", "browsingContext.userPromptOpened"] });
    return {
      open: (listener) => openWindow(bidi, listener),
      close: () => program.stop().then(home.remove),
    };
  },
};

/** `send` gives a command's result. `events` has each event under the id of its tab. */
async function connect(url: string) {
  const socket = new WebSocket(`${url}/session`);
  const [answers, events] = [new EventEmitter(), new EventEmitter()];
  let last = 0;
  socket.on("message", (data) => {
    const message = JSON.parse(`${data}`);
    if (message.type !== "event") answers.emit(`${message.id}`, message);
    else events.emit(message.params.context ?? message.params.source.context, message.method, message.params);
  });
  await once(socket, "open");
  const send = async (method, params) => {
    socket.send(JSON.stringify({ id: ++last, method, params }));
    const [{ error, message, result }] = await once(answers, `${last}`);
    if (error) throw new Error(`${method}: ${error}: ${message}`);
    return result;
  };
  return { send, events };
}

async function openWindow({ send, events }, listener) {
  const { userContext } = await send("browser.createUserContext", {});
  const { context } = await send("browsingContext.create", { type: "tab", userContext });
  await send("browsingContext.setViewport", { context, viewport: VIEWPORT });
  events.on(context, (method, { level, text, message }) => {
    if (method !== "log.entryAdded") {
      send("browsingContext.handleUserPrompt", { context, accept: listener.dialog(message) }).catch(() => {});
    } else if (level === "error") listener.problem(text);
  });
  const run = async (expression) => {
    const answer = await send("script.evaluate", { expression, target: { context }, awaitPromise: true });
    if (answer.exceptionDetails) throw new Error(answer.exceptionDetails.text);
    return answer.result;
  };
  const perform = (actions) => send("input.performActions", { context, actions });
  return {
    navigate: (url) => send("browsingContext.navigate", { context, url, wait: "none" }),
    evaluate: async (expression) => (await run(expression)).value,
    mouse: (steps) => perform(mouseActions(steps)),
    keys: (steps) => perform(keyActions(steps)),
    chooseFiles: async (input, files) =>
      send("input.setFiles", { context, element: { sharedId: (await run(input)).sharedId }, files }),
    screenshot: async () =>
      Buffer.from((await send("browsingContext.captureScreenshot", { context })).data, "base64"),
    close() {
      events.removeAllListeners(context);
      return send("browser.removeUserContext", { userContext });
    },
  };
}
