// Transports: both
import { expect, onTestFinished, test } from "vitest";
import { useBrowser } from "../../../support/browser.ts";
import { launch } from "../../../support/processes.ts";
import { describeWithRedis, startRedis } from "../../../support/redis.ts";
import { relay } from "../../../support/relay.ts";
import { PARTY, partyThrough } from "../../party.ts";

const open = useBrowser();

describeWithRedis("two servers that share a Redis", () => {
  test("lose no click and no draft when they are killed, behind a relay with no stickiness", async () => {
    const redis = await startRedis();
    onTestFinished(redis.kill);
    const run = () => launch(PARTY, {}, { PARTY_REDIS: redis.url });
    const servers = await Promise.all([run(), run()]);
    const front = await relay(servers.map(({ url }) => url));
    const restart =
      (...which) =>
      () =>
        Promise.all(
          which.map(async (at) => {
            await servers[at].kill();
            servers[at] = await run();
            front.targets[at] = servers[at].url;
          }),
        );
    await partyThrough(front.url, open, [restart(0), restart(1), restart(0, 1), restart(1)]);
    expect(servers.map((server) => server.output().replace(/^serving.*\n/, ""))).toEqual(["", ""]);
  }, 240_000);
});
