import { tcp, udp } from "toolips";

export const shout = udp(5005, (packet) => packet.text.toUpperCase());

export const greeter = tcp({ port: 7000, host: "0.0.0.0" }, async (client) => {
  for await (const line of client.lines()) await client.write(`Hello, ${line}\n`);
  return "Bye\n";
});
