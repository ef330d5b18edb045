// Holds back an event that has files until the server has them. One such event is under way at a time.

import type { Trigger } from "../../../components/modifier/operations.ts";
import { CANCEL_UPLOADS, type EventData, type UploadStatus } from "../../../session/protocol.ts";
import { fail, host } from "../../runtime/host.ts";
import { current, sendEvent } from "../current-page.ts";
import { isDropped } from "../input/busy.ts";
import { clock, snapshots, takeSnapshot } from "../input/drafts.ts";
import type { ChosenFile } from "../input/forms.ts";
import type { LivePage } from "../live-page.ts";
import { Sender } from "../sender.ts";

interface Job {
  readonly page: LivePage;
  readonly element: Element;
  readonly trigger: Trigger;
  readonly data: EventData;
  readonly files: readonly ChosenFile[];
  /** Where `snapshots` keeps what the fields held when the event fired. */
  readonly snapshot: number;
  sender?: Sender;
}

const jobs: Job[] = [];
/** Past any event's number. */
let lastSnapshot = 2 ** 50;

function askFirst(event: Event): void {
  event.preventDefault();
}

/** Raises `toolips:upload`, and gives false if a listener prevented it. */
function announce(job: Job, state: string, more?: object): boolean {
  const { element, files, sender } = job;
  const total = files.reduce((sum, [, { size }]) => sum + size, 0);
  const names = files.map(([, { name }]) => name);
  const detail = { state, names, loaded: sender?.received ?? 0, total, ...more };
  const target = element.isConnected ? element : document;
  return target.dispatchEvent(new CustomEvent("toolips:upload", { bubbles: true, cancelable: true, detail }));
}

/** Shows a failure as the browser shows an invalid field, or where no field can be seen, in an alert. */
function showFailure({ element }: Job, message: string): void {
  const field = (element.querySelector("input[type=file]") ?? element) as HTMLInputElement;
  if (field.type !== "file" || field.offsetWidth < 2 || !field.willValidate) {
    alert(message);
    return;
  }
  field.setCustomValidity(message);
  field.reportValidity();
  for (const type of ["input", "blur"])
    field.addEventListener(type, () => field.setCustomValidity(""), { once: true });
}

function deliver(job: Job): void {
  const { element, trigger, data, sender } = job;
  const last = clock.event;
  sendEvent(element, trigger, sender ? { ...data, upload: sender.id } : data);
  // A setValue in the callback must spare what was typed while the files were on their way.
  const then = snapshots.get(job.snapshot);
  if (then && clock.event > last) snapshots.set(clock.event, then);
}

function remove(job: Job): void {
  jobs.splice(jobs.indexOf(job), 1);
  snapshots.delete(job.snapshot);
  if (job.element !== document.documentElement) job.page.markBusy(job.element, -1);
  if (jobs.length === 0) removeEventListener("beforeunload", askFirst);
}

function drop(job: Job, { code, message, shown }: Partial<UploadStatus> = {}): void {
  remove(job);
  const field = job.element as HTMLInputElement;
  // Choosing the same file again fires no change unless the input is emptied.
  if (field.files?.[0] && field.files[0] === job.files[0]?.[1]) field.value = "";
  // A submit that waited for these files would go without them.
  for (const held of jobs.filter(({ files, element }) => !files.length && isIn(element, field))) remove(held);
  if (job.files.length === 0) return;
  const isOurs = announce(job, code ? "failed" : "cancelled", code ? { code, message } : {});
  if (!code || !message) return;
  fail(code, message);
  if (isOurs && !shown) showFailure(job, message);
}

function hear(job: Job, status: UploadStatus): void {
  if (status.state === "receiving") {
    if (job.element.isConnected) announce(job, "progress");
    else cancel([job]);
    return;
  }
  if (status.state === "complete") {
    deliver(job);
    remove(job);
    announce(job, "done");
  } else drop(job, status.state === "cancelled" ? {} : status);
  proceed();
}

function proceed(): void {
  const held = jobs.filter(({ files }) => files.length === 0);
  for (const job of held.filter((one) => !waitsForFiles(one.element, jobs.indexOf(one)))) {
    deliver(job);
    remove(job);
  }
  const [job] = jobs;
  if (!job || job.sender) return;
  job.sender = new Sender(job.page, job.element, job.trigger.on, job.files, (status) => hear(job, status));
  job.sender.offer();
}

/** Whether any of the first `count` jobs has files from inside a form. */
function waitsForFiles(form: Element, count: number): boolean {
  return jobs.slice(0, count).some(({ element, files }) => files.length && isIn(form, element));
}

function isIn(form: Element, element: Element): boolean {
  return form.contains(element) || (element as HTMLInputElement).form === form;
}

function cancel(chosen: readonly Job[]): void {
  for (const job of chosen) {
    job.sender?.cancel();
    if (jobs.includes(job)) drop(job);
  }
  proceed();
}

/** What makes a second submit the same as one that is under way. */
function contentOf({ data, files }: Pick<Job, "data" | "files">): string {
  return JSON.stringify([data.form, files.map(([field, file]) => [field, file.name, file.size])]);
}

/** Takes an event that has files, or a submit, which may have to wait for some. */
export function upload(element: Element, trigger: Trigger, data: EventData, files: ChosenFile[]): void {
  const page = current.page as LivePage;
  if (page.channel.ended || !element.isConnected || isDropped(element, trigger)) return;
  if (trigger.drop && jobs.some((job) => job.element === element && job.trigger.on === trigger.on)) return;
  if (files.length === 0 && !waitsForFiles(element, jobs.length)) {
    sendEvent(element, trigger, data);
    return;
  }
  const content = contentOf({ data, files });
  if (trigger.on === "submit" && jobs.some((job) => job.element === element && contentOf(job) === content))
    return;
  const snapshot = ++lastSnapshot;
  takeSnapshot(snapshot);
  host.holds?.(element, trigger);
  jobs.push({ page, element, trigger, data, files, snapshot });
  if (element !== document.documentElement) page.markBusy(element, 1);
  addEventListener("beforeunload", askFirst, { signal: host.stay.signal });
  proceed();
}

addEventListener(CANCEL_UPLOADS, ({ target }) =>
  cancel(jobs.filter(({ element }) => !(target instanceof Node) || target.contains(element))),
);
for (const type of ["toolips:leave", "toolips:closed"]) addEventListener(type, () => cancel([...jobs]));
addEventListener("toolips:live", () => jobs[0]?.sender?.resume());

declare module "../on-demand.ts" {
  interface Modules {
    uploads: { upload: typeof upload };
  }
}
