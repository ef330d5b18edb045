// A name server for one zone, over UDP and TCP on loopback. Its page shows how to ask it.
import {
  h1,
  h2,
  htmlDocument,
  Logger,
  main,
  p,
  pre,
  route,
  sheet,
  style,
  table,
  tcp,
  td,
  th,
  thead,
  tr,
  udp,
} from "toolips";
import { answer, ORIGIN, zone } from "./zone.ts";

// 0 takes any free port.
const port = Number(process.env.DNS_PORT ?? 0);

export const logger = new Logger({ prefix: "dns" });

export const overUdp = udp(port, (packet) => answer(packet.data));

// Over TCP, each message comes after two bytes that give its length.
export const overTcp = tcp({ port, idleTimeout: 10_000 }, async (client) => {
  let unread = Buffer.alloc(0);
  for await (const chunk of client) {
    unread = Buffer.concat([unread, chunk]);
    while (unread.length >= 2 && unread.length >= 2 + unread.readUInt16BE()) {
      const end = 2 + unread.readUInt16BE();
      const reply = answer(unread.subarray(2, end));
      unread = unread.subarray(end);
      if (reply) await client.write(Buffer.from([reply.length >> 8, reply.length & 0xff, ...reply]));
    }
  }
});

const look = sheet(
  style(":root", { colorScheme: "light dark", font: "1rem/1.6 system-ui, sans-serif" }),
  style("main", { maxWidth: "42rem", margin: "3rem auto", padding: "0 1rem" }),
  style("table", { width: "100%", borderCollapse: "collapse" }),
  style("th, td", { padding: "0.5rem 0.75rem 0.5rem 0", borderBottom: "1px solid #8884", textAlign: "left" }),
  style("pre", { padding: "1rem", borderRadius: "8px", background: "#8882", overflowX: "auto" }),
);

export const home = route("/", () =>
  htmlDocument(
    { title: `${ORIGIN} name server`, head: look },
    main(
      h1({ text: `The zone ${ORIGIN}` }),
      p({ text: "This app answers DNS queries for the records below, and refuses every other zone." }),
      table(
        thead(tr(["Name", "Type", "Value"].map((text) => th({ text })))),
        zone.map(({ name, type, data }) => tr([name, type, data].map((text) => td({ text })))),
      ),
      h2({ text: "Ask it" }),
      p({ text: "In a terminal on the machine that runs it:" }),
      pre({
        text: `dig @127.0.0.1 -p ${overUdp.port} www.${ORIGIN} A\ndig @127.0.0.1 -p ${overTcp.port} +tcp ${ORIGIN} TXT`,
      }),
    ),
  ),
);
