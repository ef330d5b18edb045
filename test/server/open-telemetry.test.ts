// Tier: process
// The manual's recipe changes the process for good, so it needs one of its own.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setImmediate as tick } from "node:timers/promises";
import { SpanStatusCode, trace } from "@opentelemetry/api";
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from "@opentelemetry/sdk-trace-base";
import { button, view } from "toolips";
import { expect, onTestFinished, test } from "vitest";
import { open } from "../views/support.ts";

test("the manual's recipe gives OpenTelemetry a trace for each request and each callback", async () => {
  mkdirSync(".toolips", { recursive: true });
  const folder = mkdtempSync(resolve(".toolips/recipe-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [recipe] = /\/\/ tracing\.ts.*?(?=^```)/ms.exec(readFileSync("docs/observing.md", "utf8"));
  writeFileSync(join(folder, "tracing.ts"), recipe);
  await import(join(folder, "tracing.ts"));
  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(
    new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }),
  );

  const Counter = view("Counter", (_, self) => {
    const state = self.state({ count: 0 });
    return button("more", { text: state.count }).on("click", async () => {
      await tick();
      trace.getTracer("database").startSpan("query").end();
      if (++state.count > 1) throw new Error("Too many");
    });
  });
  const { tab, fails, page } = await open(() => Counter());
  await tab.click("more");
  await fails("more");

  const spans = exporter.getFinishedSpans().filter(({ name }) => name !== "GET");
  const parentOf = ({ parentSpanContext }) =>
    spans.find((span) => span.spanContext().spanId === parentSpanContext?.spanId)?.name ?? "nothing";
  expect(spans.map((span) => `${span.name} in ${parentOf(span)}`)).toEqual([
    "render / in GET /",
    "GET / in nothing",
    "query in click /",
    "render Counter in click /",
    "click / in nothing",
    "query in click /",
    "click / in nothing",
  ]);
  expect(spans[1].attributes).toEqual({ "http.route": "/", "http.response.status_code": 200 });
  expect(spans[4].attributes).toEqual({ page: page().id, visitor: page().visitor });
  expect([spans[4].status.code, spans[6].status.code]).toEqual([SpanStatusCode.UNSET, SpanStatusCode.ERROR]);
});
