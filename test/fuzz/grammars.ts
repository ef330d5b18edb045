// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are placeholders of the files under test
import type { Grammar } from "./inputs.ts";

/** Choices, written with ¦ between them. */
const any = (choices: string) => choices.split("¦");

/** The choices, and blocks around more of the same kind. */
const withBlocks = (kind: string, choices: string) => [
  ...any(choices),
  `\${#if text}«${kind}»\${:else}«${kind}»\${/if}`,
  `\${#if no}«${kind}»\${/if}`,
  `\${#each list as item, number}«${kind}»\${/each}`,
];

const PLACEHOLDERS = {
  hole: any(
    "$text¦${text}¦$url¦$number¦$part¦${user.name}¦${nav-bar}¦$$text¦$unknown¦$5¦${user.__proto__}¦$list¦$item",
  ),
  open: any(
    "${#if text}¦${#if no}¦${#each list as item}¦${#each list as text, number}¦${#each list.0 as item}",
  ),
  stray: any("«open»¦${:else}¦${/if}¦${/each}¦${#other}"),
};

export const CSS: Grammar = {
  ...PLACEHOLDERS,
  start: any("«rule*»"),
  rule: withBlocks(
    "rule",
    "«selector»{«declaration*»}¦@media «value»{«rule*»}¦/* «value» */¦@import «value»;",
  ),
  declaration: any("color:«value»;¦--«hole»: «value» «value»;¦«hole»"),
  value: withBlocks(
    "value",
    'red¦«hole»¦1px «value»¦url(«value»)¦url("«value»")¦calc(«value» * 2)¦"«value»"¦\'«value»\'¦[«value»]¦\\«value»¦\\3c ¦</style>¦!important¦/*¦;¦}',
  ),
  selector: any(
    'a¦.b\\:c¦#d¦&¦:hover¦«selector» «selector»¦«selector»,«selector»¦«selector»>«selector»¦:is(«selector»)¦[a="«value»"]¦@media (a)',
  ),
};

export const SCRIPT: Grammar = {
  ...PLACEHOLDERS,
  start: any("«statement*»"),
  statement: withBlocks(
    "statement",
    "let a = «term»;¦f(«term», «term»)\n¦// «term»\n¦/* «term» */¦if («term») {«statement*»}¦<!--",
  ),
  term: withBlocks(
    "term",
    '1¦«hole»¦"a«hole»"¦\'\\«hole»\'¦`a${«term»}«hole»`¦/[/]«hole»/g¦«term» / «term»¦-«term»¦a.«hole»¦{"a": «term»}¦[«term»]¦"</script>"',
  ),
};

export const HTML: Grammar = {
  ...CSS,
  ...SCRIPT,
  start: any(
    "«node*»¦«node»«node*»¦<!doctype html><html><head>«node»</head><body«attribute*»>«node*»</body></html>",
  ),
  node: withBlocks(
    "node",
    "a b¦<!--[if mso]>«node*»<![endif]-->¦<![CDATA[«node»]]>¦«hole»¦\n  ¦&amp;&#x0;&nbsp¦<div«attribute*»>«node*»</div>¦<b«attribute*»>«node*»</b>¦<p>«node*»</p>¦<«tag»«attribute*»>«node*»</«tag»>¦<«tag»«attribute*»/>¦<input«attribute*»>¦<br>¦<!-- «node» -->¦<script>«statement*»</script>¦<style>«rule*»</style>¦<textarea>\n«node*»</textarea>¦<pre>\n«node*»</pre>¦<table><tr><td>«node*»</td></tr></table>¦<select><option>«node»</option></select>¦<svg><g«attribute*»>«node*»</g></svg>¦<template>«node*»</template>¦<«hole»«attribute*»>«node*»<//>¦<i a«#»></i>",
  ),
  tag: any(
    "span¦a¦li¦tr¦col¦form¦title¦meta¦base¦math¦mi¦foreignObject¦iframe¦noscript¦xmp¦plaintext¦frameset¦body¦script¦animate¦my-tag¦h1",
  ),
  attribute: any(
    ' hidden¦ a«#»¦ «name»="«word*»"¦ «name»=\'«word*»\'¦ «name»=«word»¦ ...«hole»¦ style="«declaration*»"',
  ),
  name: any(
    "class¦@click¦hx-vals¦id¦href¦src¦srcset¦srcdoc¦onclick¦content¦value¦key¦type¦xlink:href¦data-toolips-on¦data-toolips-k¦text¦«hole»",
  ),
  word: withBlocks("word", "a¦«stray»¦'¦«hole»¦ ¦/¦javascript:¦0;url=¦&quot;¦>"),
};

/** Well formed, unless it is mutated. */
export const XML: Grammar = {
  ...PLACEHOLDERS,
  start: any('<r>«node*»</r>¦<?xml version="1.0"?><!DOCTYPE r [<!ENTITY e "«word»">]><r>«node*»&e;</r>'),
  node: withBlocks(
    "node",
    `a¦«hole»¦]«hole»>¦<b c="«word*»" d='«word»'>«node*»</b>¦<b/>¦<![CDATA[«data*»]]>¦<!--«word*»-->¦<?pi «word»?>`,
  ),
  word: withBlocks("word", "a¦«hole»¦ - ¦&amp;"),
  data: withBlocks("data", "<¦«hole»¦]]«hole»¦«hole»>"),
};

export const MARKDOWN: Grammar = {
  ...HTML,
  start: any("«block*»"),
  block: withBlocks(
    "block",
    "«inline*»\n\n¦${#each list as item}\n«block»\n${/each}\n¦# «inline*»\n¦> «block»¦- «block»¦1. [x] «block»¦    «inline»\n¦```«inline»\n«inline*»\n```\n¦|«inline»|b|\n|-|:-:|\n|«inline»|\n\n¦[r]: «word» 'a'\n¦«inline»\n===\n¦«node»\n\n",
  ),
  inline: withBlocks(
    "inline",
    'a ¦«hole»¦*«inline*»*¦__«inline»__¦~~«inline»~~¦`«inline»`¦[«inline*»](«word»)¦![«inline»](<«word»> "«word»")¦[r]¦<http://«word»>¦\\«inline»¦&#35;¦  \n',
  ),
};

export const GFM: Grammar = {
  ...MARKDOWN,
  block: [
    ...MARKDOWN.block,
    ...any(
      "[^«label»]: «block»¦    «block»¦> [!NOTE]\n> «block»¦$$\n«inline*»\n$$\n¦$$«inline»\n¦# «inline*» {#«label»}\n",
    ),
  ],
  inline: [
    ...MARKDOWN.inline,
    ...any("[^«label»]¦[^¦$«inline*»$¦$¦\\$¦www.a.com/«word»¦www.¦http://a.b/«word»¦«word»@a.com¦{#"),
  ],
  label: any("a¦b¦a«#»¦«hole»"),
};

export const FRONT_MATTER: Grammar = {
  ...PLACEHOLDERS,
  start: any("---\n«pair*»---\n«body*»¦---\n«pair*»¦+++\n«setting*»+++\n«body*»¦«body»---\n«body*»---\n"),
  body: any("$a ¦«hole»¦<i title='$a'>$b</i>¦\n¦---\n¦Note: a\n"),
  pair: any(
    "«key»: «value»\n¦«key»:\n  «pair»¦«key»:\n- «value»\n¦«key»: |\n  «value»\n¦# a\n¦\n¦? «value»\n",
  ),
  key: any("a¦b¦a«#»¦__proto__¦<<¦'a'¦*x "),
  value: any(
    `1¦2026-03-02¦«hole»¦"<x-bad>"¦"' x-bad=1 '"¦[«value», «value»]¦{«key»: «value»}¦&x «value»¦*x¦&y [*x, *x]¦*y¦!!str «value»¦"`,
  ),
  setting: any("«name» = «toml»\n¦[«name»]\n¦[[«name»]]\n¦# a\n"),
  name: any("a¦b¦a«#»¦__proto__¦«name».«name»"),
  toml: any(`1¦2026-03-02T10:00:00Z¦"<x-bad>"¦'''\n«hole»'''¦[«toml», «toml»]¦{ «name» = «toml» }¦"`),
};

export const KEYS: Grammar = {
  start: any("«held*»«key»"),
  held: any("Ctrl+¦shift + ¦Mod+¦Cmd+¦Alt-¦+"),
  key: any("s¦+¦ ¦Space¦Esc¦F12¦ArrowUp¦MediaPlay¦Entr¦é¦😀¦,¦|¦Ctrl"),
};

const PATHS = {
  path: any("/¦«step»«step*»¦/users«step»¦/files«step*»¦/range/«piece»-«piece».«piece»¦/public«step*»"),
  step: any("/«piece»¦/«piece»«piece»¦/"),
  piece: any("a¦7¦.¦..¦%2e¦%2F¦%00¦%C3%A9¦%E9¦%¦%25¦-¦;¦\\¦run.ts¦__proto__"),
};

export const PATTERN: Grammar = {
  ...PATHS,
  start: any("«method»«host»«segment»«segment*»\n«path»¦«segment»«segment*»\n«path»"),
  method: any("¦GET ¦POST  ¦get "),
  host: any("¦example.test¦*.example.test¦[::1]¦a:80"),
  segment: any(
    "/a¦/:id¦/:b«#»?¦/*¦/**¦/**:rest¦/:c+¦/:d(\\d+)¦/:e-:f¦/*.png¦{/g}?¦/\\:¦/é¦/«piece»¦/:__proto__¦/(a|b)",
  ),
};

export const REQUEST: Grammar = {
  ...PATHS,
  start: any("«method» «target» HTTP/1.1\r\nHost: «host»\r\n«header*»"),
  method: any("GET¦GET¦GET¦HEAD¦POST¦OPTIONS"),
  target: any(
    "«path»¦«path»?«piece»=«piece»&n=«piece»¦/public/run.ts¦/proxied«path»¦http://«host»«path»¦/_toolips/«piece»?token=«piece»",
  ),
  host: any("localhost¦localhost¦a.example.test:80¦[::1]¦«piece».«piece»"),
  header: any(
    "Cookie: toolips=«piece»; «piece»=«piece»\r\n¦Range: bytes=«span»,«span»\r\n¦Accept-Encoding: gzip;q=«piece», br\r\n¦Accept: text/html, «piece»\r\n¦If-None-Match: «piece», *\r\n¦If-Match: «piece»\r\n¦User-Agent: Mozilla/5.0 (Linux; Android «piece»)\r\n¦X-Forwarded-For: «piece», ::1\r\n¦X-Forwarded-Host: «host»\r\n¦Connection: «piece», «piece»\r\n¦Connection: upgrade\r\nUpgrade: websocket\r\nOrigin: «piece»://«host»\r\n",
  ),
  span: any("0-1¦-5¦99999999-¦5-2"),
};

export const MULTIPART: Grammar = {
  start: any("«part*»--b--\r\n"),
  part: any("--b\r\nContent-Disposition: form-data«parameter*»\r\n«header*»\r\n«content*»\r\n"),
  parameter: any('; name="a"¦; name=«word»¦; filename="«word»"¦; filename*=«word»\'\'%E9«word»¦; «word»'),
  header: any(
    "Content-Type: «word»; charset=«word»\r\n¦Content-Type: application/octet-stream\r\n¦ «word»\r\n",
  ),
  word: any("a¦utf-16le¦../b¦%22¦__proto__¦"),
  content: any(`a¦\r\n¦--¦\r\n--¦${"x".repeat(300)}`),
};

export const MESSAGES: Grammar = {
  start: any("«event»\n«message*»"),
  message: any(
    '["sync"]\n¦«event»\n¦«event»\n¦["seen",«count»]\n¦["upload",«count»]\n¦bytes «count» «count» «word»\n',
  ),
  event: any(
    '["event",@,«count»,"«slot»",[«anchor»«step*»],{«datum*»"x":1},[«report*»["a",{}]]]¦["event",@,0,"click",["go"],{«datum*»"x":1},[«report*»["field",{«state*»"caret":1}]]]¦["event",@,0," upload",["file"],{"type":"change","files":[«file*»["f","a.png","«word»",«count»]]},[]]',
  ),
  count: any("0¦1¦2¦3¦9007199254740991"),
  slot: any("click¦change¦submit¦¦ next¦ upload¦keydown 1 s"),
  anchor: any('0¦"«name»"'),
  name: any("go¦field¦list¦file¦choice¦out¦__proto__"),
  step: any(',["li=1",0,1]¦,["body",0,1]¦,["«word»",«count»,«count»]'),
  datum: any(
    '"value":"«word*»",¦"detail":«json»,¦"form":[["«name»","«word»"]],¦"upload":«count»,¦"key":"«word»",¦"type":"«word»",',
  ),
  json: any('null¦[«json»]¦{"«word»":«json»}¦1e999¦"«word»"'),
  file: any('["f","«word»","«word»",«count»],'),
  report: any('["«name»",{«state*»"caret":«count»}],'),
  state: any(
    '"value":"«word*»",¦"values":["«word»"],¦"text":"«word»",¦"gone":true,¦"tooLarge":true,¦"checked":true,¦"attributes":{"style":"«word*»","class":"«word*»","«name»":null},',
  ),
  word: any("a¦ ¦image/png¦<x-bad>¦\\\"¦\\\\¦\\u0000¦\\ud800¦\\n¦url(¦a«#»:b;¦'¦toString¦javascript:"),
};
