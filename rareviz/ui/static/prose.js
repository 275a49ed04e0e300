// A lesson's words, from the tree that course/prose.py makes.

import { element, setText } from "./dom.js";
import { term } from "./terms.js";

const UNFILLED = "…";

/** @typedef {{set(settings: Texts): void, follow(link: string): void}} Links */

/** A link that Streamlit follows without loading the page again. @param {string} link @param {Links} links @param {(Node | string)[]} children */
export function lessonLink(link, links, ...children) {
  const onclick = (/** @type {MouseEvent} */ event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    links.follow(link);
  };
  return element("a", { href: `./${link}`, onclick }, ...children);
}

/** @param {ProseNode} node @param {Links} links @returns {Node | string} */
function drawn([kind, value, inner], links) {
  const [children, text] = [inner.map((child) => drawn(child, links)), String(value)];
  switch (kind) {
    case "text":
      return text;
    case "math":
    case "display": {
      const formula = kind === "math" ? text : `\\displaystyle ${text}`;
      return typeset(element("span", { class: `rv-${kind}`, "data-formula": formula }, text));
    }
    case "number":
      return element("span", { "data-number": text }, UNFILLED);
    case "term":
      return term(text, ...children);
    case "colour":
      return element("span", { class: "rv-coloured", style: `color: var(--rv-${text})` }, ...children);
    case "set":
      return element("button", { class: "rv-set", onclick: () => links.set(Object(value)) }, ...children);
    case "lesson":
      return lessonLink(text, links, ...children);
    case "link":
      return element("a", { href: text, target: "_blank", rel: "noopener" }, ...children);
    default:
      return element(/** @type {"p"} */ (kind), {}, ...children);
  }
}

/** @type {WeakMap<Element, Prose>} */
const written = new WeakMap();

/** @param {HTMLElement} parent @param {Prose} prose @param {Links} links */
export function write(parent, prose, links) {
  if (written.get(parent) !== prose) parent.replaceChildren(...prose.map((node) => drawn(node, links)));
  written.set(parent, prose);
  return parent;
}

/** @param {HTMLElement} parent @param {Texts} numbers */
export function fillNumbers(parent, numbers) {
  for (const slot of parent.querySelectorAll("[data-number]")) {
    setText(slot, numbers[String(slot.getAttribute("data-number"))] ?? UNFILLED);
  }
}

// Streamlit has KaTeX but does not lend it. So the page typesets each formula out of sight.

/** @param {Element} slot */
function typeset(slot) {
  const sources = [...document.querySelectorAll(".st-key-formulas annotation")];
  const found = sources.find((source) => source.textContent === slot.getAttribute("data-formula"))?.closest(".katex");
  if (found) {
    slot.replaceChildren(found.cloneNode(true));
    slot.removeAttribute("data-formula");
  } else if (!timer) timer = setTimeout(typesetTheLate, 100);
  return slot;
}

let timer = 0;

function typesetTheLate() {
  timer = 0;
  document.querySelectorAll(".rv-board [data-formula]").forEach(typeset);
}
