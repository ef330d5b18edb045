import { type Command, readNumber } from "../command.ts";
import { stopOnSignal } from "../shutdown.ts";

interface Playground {
  startPlayground(options: {
    port?: number | undefined;
    dir?: string | undefined;
  }): Promise<{ url: string; stop(): Promise<void> }>;
}

/** The build puts the playground beside this folder. */
const PLACE = "../../playground/index.js";

export const playground: Command = {
  summary: "Open the playground: an editor beside a live preview.",
  flags: {
    port: ["PORT", "Default: 8000, or the next that is free."],
    dir: ["DIR", "Where sketches are saved."],
  },
  serves: true,
  async run({ flags }) {
    const port = readNumber("--port", flags.port, 0, 65535);
    const { startPlayground }: Playground = await import(new URL(PLACE, import.meta.url).href);
    const running = await startPlayground({ port, dir: flags.dir });
    stopOnSignal(() => running.stop());
    console.log(`The playground is at ${running.url}`);
  },
};
