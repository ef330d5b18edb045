export const { listen } = (await import("./hand-written.mjs")).handWritten(await import("toolips-released"));
