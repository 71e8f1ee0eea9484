export const STYLE = `
:root { color-scheme: light dark; --page: #f6f5f1; --paper: #fff; --ink: #1f2328; --faint: #5d646d; --rule: #e0ddd4;
  --mark: #fff0b3; --accent: #9a6700; --link: #0a5bc4; --added: #e3f7e6; --sans: system-ui, sans-serif;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, monospace }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #14161a; --paper: #1d2026; --ink: #e4e6ea; --faint: #9ba3ae; --rule: #343943; --mark: #54450f;
    --accent: #e3b341; --link: #7db7ff; --added: #17351f }
}
* { box-sizing: border-box }
body { max-width: 74rem; margin: 0 auto; padding: 2.5rem 1.25rem 5rem; background: var(--page); color: var(--ink);
  font: 1rem/1.6 var(--sans); overflow-wrap: anywhere }
a[href] { color: var(--link) }
code, pre { font: .875em/1.5 var(--mono) }
pre { padding: .7em .9em; border-radius: 6px; background: var(--page); white-space: pre-wrap }
pre code { font-size: 1em }
blockquote { margin: 1em 0; padding-inline-start: 1em; border-inline-start: 3px solid var(--rule); color: var(--faint) }
li, td, th, blockquote p, .callout p:not(.callout-title) { unicode-bidi: plaintext }
table:dir(rtl) { margin-left: auto }
td:dir(rtl):not([align]) { text-align: right }
code, pre:not([dir]) { direction: ltr; unicode-bidi: isolate }
.callout { margin: 1em 0; padding: .05em 1em; border-inline-start: 3px solid var(--link); background: var(--page) }
.callout-title { direction: inherit; font-weight: 600 }
table { border-collapse: collapse; margin: 1em 0 }
th, td { padding: .35em .8em; border: 1px solid var(--rule) }
hr { border: 0; border-top: 1px solid var(--rule) }
mark { background: var(--mark); color: inherit; box-shadow: 0 1.5px 0 var(--accent) }
mark a[href] { color: inherit; text-decoration: none }
.image { padding: 0 .4em; border: 1px dashed var(--faint); border-radius: 4px; color: var(--faint) }
.sr-only { display: none }
.footnotes { border-top: 1px solid var(--rule); font-size: .875em }

body > header h1 { margin: 0; font-size: 1.75rem; letter-spacing: -.02em }
body > header p, .absent { margin: 0; color: var(--faint) }
nav ul { display: flex; flex-wrap: wrap; gap: .5rem; margin: 1.25rem 0 0; padding: 0; list-style: none }
nav a[href] { display: block; padding: .2rem .75rem; border: 1px solid var(--rule); border-radius: 1rem;
  background: var(--paper); color: inherit; font: .8125rem/1.6 var(--mono); text-decoration: none }
nav b { margin-left: .6em; color: var(--accent) }

.document { display: flow-root; margin-top: 2.5rem }
.path { margin: 0 0 .75rem; padding-bottom: .4rem; border-bottom: 1px solid var(--rule); font: 600 .9375rem var(--mono) }
.prose, .source { padding: 1.25rem 2rem; border: 1px solid var(--rule); border-radius: 10px; background: var(--paper) }
.prose :is(h1, h2, h3) { line-height: 1.25; letter-spacing: -.01em }
.source { counter-reset: line }
.line { min-height: 1.6em; padding-left: 3.5em; font: .8125rem/1.6 var(--mono); white-space: pre-wrap; tab-size: 4;
  counter-increment: line }
.line::before { content: counter(line); float: left; width: 4em; margin-left: -5.25em; color: var(--faint);
  text-align: right; white-space: nowrap }
.unplaced { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(20rem, 100%), 1fr)); column-gap: .75rem;
  align-items: start }
.row { display: flex; flex-direction: column-reverse }

.thread { margin-bottom: .75rem; padding: .65rem .85rem; border: 1px solid var(--rule); border-left: 3px solid var(--accent);
  border-radius: 8px; background: var(--paper); font: .875rem/1.5 var(--sans); scroll-margin: 30vh; break-inside: avoid }
.thread:target { outline: 2px solid var(--accent) }
.thread.resolved, .thread.dismissed { border-left-color: var(--rule); color: var(--faint) }
.thread.orphaned { border-left-style: dotted }
.thread > header { display: flex; flex-wrap: wrap; gap: .4rem; color: var(--faint); font-size: .75rem }
.thread a.id { margin-left: auto; color: inherit; font-family: var(--mono); text-decoration: none }
.badge { padding: 0 .5em; border-radius: 1em; background: var(--page); box-shadow: 0 0 0 1px var(--rule) }
.passage { margin: .35rem 0; color: var(--faint); font-style: italic; white-space: nowrap; overflow: hidden;
  text-overflow: ellipsis }
.orphaned .passage { white-space: pre-wrap }
.message { margin-top: .4rem }
.message + .message { padding-top: .4rem; border-top: 1px solid var(--rule) }
.message > * { margin: .25rem 0 }
.message :is(h1, h2, h3) { font-size: 1em }
.byline { display: flex; flex-wrap: wrap; gap: 0 .5rem; align-items: baseline }
.byline bdi { font-weight: 600 }
.byline time, .tag, .link { margin-bottom: 0; color: var(--faint); font-size: .75rem }
pre.suggestion { background: var(--added) }

@media (min-width: 62rem) {
  .prose, .source, .unplaced { margin-right: 23rem }
  .row { display: block }
  .margin { float: right; clear: right; width: 22rem; margin-right: calc(-25rem - 1px) }
}
`;
