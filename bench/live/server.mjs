import { answer } from "../harness/contestant.mjs";

answer({ ...(await import(`./servers/${process.argv[2]}.mjs`)) });
