// Who may open a page's socket. A visitor is a random secret in an HttpOnly cookie. A page's token names
// the page and its address, signed with that secret, so any process can check it and none needs a key.
// A visitor knows their own secret and can sign anything, so the page's id is a hash of what the token
// says: nobody can write a token for an id that they have seen, or move a page's state to another address.
import { createHash, createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import type { Connection } from "../server/connection.ts";
import type { CookieOptions } from "../server/request/cookies.ts";
import { SESSION_PATH } from "./protocol.ts";

const SECRET = /^[\w-]{32}$/;
/** How long a first visit's spare cookie lasts, in seconds. */
const SPARE_AGE = 600;
const SIGNATURE_LENGTH = 43;

/** What a token says. */
export interface Ticket {
  /** The page's id. */
  readonly page: string;
  /** Known only to the page's browser: the worker that made the page, a random part, and any seal. */
  readonly key: string;
  /** The page's path and query. */
  readonly path: string;
  /** Whether a GET made the page, so that it can be revived. */
  readonly isGet: boolean;
}

/** A random name of `bytes` bytes, safe in URLs and cookies. */
export function randomName(bytes = 12): string {
  return randomBytes(bytes).toString("base64url");
}

/** The visitor's secret, if the request has one. */
export function secretOf(c: Connection, cookieName: string): string | undefined {
  const secret = c.cookies[cookieName];
  return secret !== undefined && SECRET.test(secret) ? secret : undefined;
}

export function newSecret(): string {
  return randomName(24);
}

/** The public name of the visitor who has this secret. */
export function visitorOf(secret: string): string {
  const digest = createHash("sha256").update(secret).digest("base64url");
  // A slice would keep the whole digest alive with each page.
  return Buffer.from(digest).toString("latin1", 0, 22);
}

interface CookieSettings {
  readonly cookieName: string;
  readonly partitioned: boolean;
  readonly origins: readonly string[];
}

const reachOf = (partitioned: boolean): CookieOptions =>
  partitioned ? { partitioned, sameSite: "none" } : {};

export function setVisitorCookie(
  c: Connection,
  { cookieName, partitioned }: CookieSettings,
  secret: string,
): void {
  c.setCookie(cookieName, secret, reachOf(partitioned));
}

/**
 * Gives a new visitor their cookie. Two tabs of a first visit each get one, and the browser keeps only the
 * later. So each page also sets a short-lived spare under its own name, which its first socket trades in.
 *
 * A browser keeps its cookie out of a POST from another site, and a new one would shut out its other tabs. There the
 * page gets only the spare, and its socket shows whether the browser has a cookie.
 */
export function welcomeVisitor(c: Connection, settings: CookieSettings, secret: string, page: string): void {
  const { cookieName, partitioned, origins } = settings;
  const { origin, "sec-fetch-site": site } = c.headers;
  const isForeign = site ? site === "cross-site" : origin !== undefined && !isAllowedOrigin(c, origins);
  if (c.method === "GET" || !isForeign) setVisitorCookie(c, settings, secret);
  const path = cookieName.startsWith("__Host-") ? "/" : c.server.basePath + SESSION_PATH;
  c.setCookie(spareName(cookieName, page), secret, { ...reachOf(partitioned), path, maxAge: SPARE_AGE });
}

/** The spare of the page that a socket asks for, if a POST made that page and the browser has no other cookie. */
export function spareToKeep(c: Connection, cookieName: string): string | undefined {
  if (secretOf(c, cookieName) !== undefined) return undefined;
  const { page, isGet } = ticketIn(c.args.token ?? "");
  return isGet ? undefined : secretOf(c, spareName(cookieName, page));
}

function spareName(cookieName: string, page: string): string {
  return `${cookieName}.${page.slice(-6)}`;
}

function sign(claim: string, secret: string): string {
  return createHmac("sha256", secret).update(claim).digest("base64url");
}

function claimOf(key: string, path: string, isGet: boolean): string {
  return `${key}.${Buffer.from(`${isGet ? "G" : "P"}${path}`).toString("base64url")}`;
}

function ticketOf(key: string, path: string, isGet: boolean): Ticket {
  const page = createHash("sha256")
    .update(claimOf(key, path, isGet))
    .digest()
    .toString("base64url", 0, 15);
  return { page, key, path, isGet };
}

/** The `id` of the page that a token is for. It checks nothing. */
export function pageOfToken(token: string): string {
  return ticketIn(token).page;
}

function ticketIn(token: string): Ticket {
  const [key = "", place = ""] = token.split(".");
  const text = Buffer.from(place, "base64url").toString();
  return ticketOf(key, text.slice(1), text.startsWith("G"));
}

/** Names the page that a request is making, or that a GET of `otherPath` will. With the app's secret, the key ends in a seal. */
export function newTicket(c: Connection, appSecret: string | undefined, otherPath?: string): Ticket {
  const path = otherPath ?? c.url.pathname + c.url.search;
  const isGet = otherPath !== undefined || c.method === "GET";
  const key = `${c.server.worker?.id ?? "0"}_${randomName()}`;
  return ticketOf(
    appSecret === undefined ? key : key + sign(claimOf(key, path, isGet), appSecret),
    path,
    isGet,
  );
}

/** Whether a process that has the app's secret made this ticket. */
export function isSealed({ key, path, isGet }: Ticket, appSecret: string): boolean {
  if (key.length <= SIGNATURE_LENGTH) return false;
  const seal = sign(claimOf(key.slice(0, -SIGNATURE_LENGTH), path, isGet), appSecret);
  return timingSafeEqual(Buffer.from(seal), Buffer.from(key.slice(-SIGNATURE_LENGTH)));
}

/** The worker that first had a page. */
export function homeOf({ key }: Ticket): string {
  return key.slice(0, key.indexOf("_"));
}

export function issueToken({ key, path, isGet }: Ticket, secret: string): string {
  const claim = claimOf(key, path, isGet);
  return `${claim}.${sign(claim, secret)}`;
}

/** A token that a request has the right to use. */
export interface Pass extends Ticket {
  /** The visitor that the token was issued to. */
  readonly issuedTo: string;
  /** The visitor whom the request's cookie names now. It differs only after two tabs of a first visit. */
  readonly visitor: string;
  /** A token for that visitor, if they differ. */
  readonly renewed: string | undefined;
}

/** Checks a token against the request's cookies. */
export function checkToken(token: string, c: Connection, cookieName: string): Pass | undefined {
  const [, key, place = "", signature = ""] = /^([\w-]{1,96})\.([\w-]+)\.([\w-]{43})$/.exec(token) ?? [];
  const present = secretOf(c, cookieName);
  const text = Buffer.from(place, "base64url").toString();
  if (key === undefined || present === undefined || !/^[GP]\//.test(text)) return undefined;
  const ticket = ticketOf(key, text.slice(1), text.startsWith("G"));
  const signs = (secret: string | undefined): boolean =>
    secret !== undefined &&
    timingSafeEqual(Buffer.from(sign(`${key}.${place}`, secret)), Buffer.from(signature));
  const signer = [present, secretOf(c, spareName(cookieName, ticket.page))].find(signs);
  if (signer === undefined) return undefined;
  const renewed = signer === present ? undefined : issueToken(ticket, present);
  return { ...ticket, issuedTo: visitorOf(signer), visitor: visitorOf(present), renewed };
}

/** Whether a request comes from the page's own origin or a listed one. Browsers always say where it is from. */
export function isAllowedOrigin(c: Connection, origins: readonly string[]): boolean {
  const { origin } = c.headers;
  if (origin === undefined || !URL.canParse(origin)) return false;
  const from = new URL(origin);
  // A proxy that ends TLS makes the request look plain, so only the other way round is refused.
  const sameHost =
    /^https?:$/.test(from.protocol) && from.host === new URL(`${from.protocol}//${c.host}`).host;
  return (sameHost && (from.protocol === "https:" || !c.secure)) || origins.includes(from.origin);
}
