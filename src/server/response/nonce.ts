import { isOwnStyle } from "../../components/css/own-styles.ts";
import { ASSET_ATTRIBUTE, LAX_ATTRIBUTE } from "../../components/html/facts.ts";

const IN_POLICY = /'nonce-([\w+/=-]+)'/i;
const STYLE_START = new RegExp(`<style(?: ${ASSET_ATTRIBUTE})?>`, "g");
const MOST_STYLES = 256;

/** What a Nonce needs of its answer. */
interface Headed {
  getHeader(key: string): unknown;
}

const headerOf = (answer: Headed, name: string): string => `${answer.getHeader(name) ?? ""}`;
const enforced = (answer: Headed): string => headerOf(answer, "content-security-policy");
const policiesOf = (answer: Headed): string =>
  enforced(answer) + headerOf(answer, "content-security-policy-report-only");

/**
 * The nonce of one answer and of its live page. An `onResponse` hook may be the first to ask for it, when the HTML is
 * written already, so it is put on toolips' own elements only as their text leaves.
 */
export class Nonce {
  /** There is none until the app asks for one, or the answer's policy names one. */
  value: string | undefined;
  /** toolips' own script elements that have yet to leave. */
  #scripts: string[] | undefined;
  /** The styles that have had the nonce, since a re-sync sends them again long after they were written. */
  #styles: Set<string> | undefined;

  /** Takes the nonce that the answer's policy names, if it has none yet. */
  find(answer: Headed): string | undefined {
    this.value ??= IN_POLICY.exec(policiesOf(answer))?.[1];
    return this.value;
  }

  make(answer: Headed): string {
    this.value =
      this.find(answer) ?? Buffer.from(crypto.getRandomValues(new Uint8Array(18))).toString("base64url");
    return this.value;
  }

  /** Notes the HTML of a script element of toolips' own, and gives it back. */
  own(script: string): string {
    this.#scripts = [...(this.#scripts ?? []), script];
    return script;
  }

  /** Puts the nonce on toolips' own elements in an answer's HTML. Its headers must be final. */
  stamp(answer: Headed, html: string): string {
    const scripts = this.#scripts ?? [];
    this.#scripts = undefined;
    if (this.find(answer) === undefined) return html;
    // Unless it is told that the browser will judge them, the client runs no script that lacks the nonce.
    const isLax = policiesOf(answer) !== "" && !/'strict-dynamic'/i.test(enforced(answer));
    const start = `<script nonce="${this.value}"${isLax ? ` ${LAX_ATTRIBUTE}` : ""}`;
    let stamped = this.#onStyles(html, false);
    for (const script of scripts)
      stamped = stamped.replace(script, () => start + script.slice("<script".length));
    return stamped;
  }

  /** The same for a patch's operations, as JSON. */
  stampJson(json: string): string {
    return this.value === undefined ? json : this.#onStyles(json, true);
  }

  #onStyles(text: string, isJson: boolean): string {
    const quote = isJson ? '\\"' : '"';
    let [stamped, done, end] = ["", 0, 0];
    for (const { index, 0: tag } of text.matchAll(STYLE_START)) {
      if (index < end) continue;
      end = text.indexOf("</style>", index);
      if (end < 0) break;
      const content = text.slice(index + tag.length, end);
      if (!this.#isOwn(isJson ? fromJson(content) : content)) continue;
      stamped += `${text.slice(done, index)}<style nonce=${quote}${this.value}${quote}`;
      done = index + "<style".length;
    }
    return stamped + text.slice(done);
  }

  #isOwn(css: string): boolean {
    if (!this.#styles?.delete(css) && !isOwnStyle(css)) return false;
    this.#styles ??= new Set();
    // A slice would keep the whole page's text alive.
    this.#styles.add(Buffer.from(css).toString());
    if (this.#styles.size > MOST_STYLES) this.#styles.delete(this.#styles.values().next().value as string);
    return true;
  }
}

/** Gives no text unless this lies within one JSON string. */
function fromJson(content: string): string {
  try {
    return JSON.parse(`"${content}"`);
  } catch {
    return "";
  }
}
