import { type StartOptions, start as startApp } from "../../server/index.ts";
import { announce, untoldAddresses } from "../addresses.ts";
import { findApp, importApp } from "../app-file.ts";
import { type Command, type Given, readNumber, usageError } from "../command.ts";
import { stopOnSignal } from "../shutdown.ts";

function optionsOf(flags: Given["flags"]): StartOptions {
  const { cert, key, "trust-proxy": trust } = flags;
  if ((cert === undefined) !== (key === undefined))
    throw usageError("--cert and --key go together. Give both.");
  const { PORT, HOST } = process.env;
  return {
    port: readNumber(flags.port ? "--port" : "PORT", flags.port ?? (PORT || undefined), 0, 65535),
    host: flags.host ?? (HOST || undefined),
    basePath: flags["base-path"],
    trustProxy: trust === "true" || (/^\d+$/.test(trust ?? "") ? Number(trust) : trust),
    tls: cert && key ? { cert, key } : undefined,
  };
}

export const start: Command = {
  summary: "Serve an app.",
  argument: "[app.ts]",
  flags: {
    port: ["PORT", "Default: the variable PORT, or 8000. With 0, any free port."],
    host: ["HOST", "Default: the variable HOST, or 127.0.0.1."],
    workers: ["N", "Run on N processes. SIGHUP replaces them one at a time."],
    "base-path": ["PATH", "Serve the app under a path, such as /shop."],
    "trust-proxy": ["WHOM", "Believe forwarded headers: a number of hops, addresses, or true."],
    cert: ["FILE", "Serve HTTPS with this certificate."],
    key: ["FILE", "The certificate's private key."],
  },
  serves: true,
  async run({ argument, flags }) {
    const options = optionsOf(flags);
    const workers = readNumber("--workers", flags.workers, 1, 1024);
    const app = findApp(argument);
    if (workers !== undefined) {
      announce([(await startApp(app, { ...options, workers })).url]);
      return;
    }
    const server = await startApp(await importApp(app), options);
    stopOnSignal(() => server.stop());
    announce(untoldAddresses(server));
  },
};
