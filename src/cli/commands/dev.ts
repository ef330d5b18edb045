import { normalBasePath } from "../../server/options.ts";
import { findApp } from "../app-file.ts";
import { type Command, readNumber } from "../command.ts";
import { stopOnSignal } from "../shutdown.ts";

export const dev: Command = {
  summary: "Serve an app, and reload it when its files change.",
  argument: "[app.ts]",
  flags: {
    port: ["PORT", "Default: 8000, or the next that is free."],
    host: ["HOST", "Default: 127.0.0.1."],
    "base-path": ["PATH", "Serve the app under a path, such as /shop."],
  },
  serves: true,
  async run({ argument, flags }) {
    const port = readNumber("--port", flags.port, 0, 65535);
    const basePath = normalBasePath(flags["base-path"]);
    const { Supervisor } = await import("../dev/supervisor.ts");
    const supervisor = new Supervisor(findApp(argument), basePath, { port, host: flags.host });
    stopOnSignal(() => supervisor.stop());
    await supervisor.start();
  },
};
