// Words that explain themselves, under the mouse, the keyboard's focus or a finger.

import { element, setText, show } from "./dom.js";

const MARGIN = 8;
const tip = element("div", { class: "rv-tip", id: "rv-tip", role: "tooltip", hidden: "" });
const hide = () => show(tip, false);

addEventListener("keydown", ({ key }) => key === "Escape" && hide());
addEventListener("scroll", () => document.activeElement?.matches(".rv-term") || hide(), true);
addEventListener("pointerdown", ({ target }) => (target instanceof Element && target.closest(".rv-term")) || hide());

/** @param {HTMLElement} word @param {string} definition */
function explain(word, definition) {
  word.closest(".rv-board")?.append(tip);
  setText(tip, definition);
  show(tip, true);
  const { left, top, bottom } = word.getBoundingClientRect();
  const fitsBelow = bottom + tip.offsetHeight + MARGIN < innerHeight;
  tip.style.left = `${Math.max(MARGIN, Math.min(left, innerWidth - tip.offsetWidth - MARGIN))}px`;
  tip.style.top = `${fitsBelow ? bottom + 4 : top - tip.offsetHeight - 4}px`;
}

/** @param {string | undefined} definition @param {(Node | string)[]} children */
export function term(definition, ...children) {
  if (!definition) return element("span", {}, ...children);
  const word = element("span", { class: "rv-term", tabindex: 0, "aria-describedby": tip.id }, ...children);
  word.onmouseenter = word.onfocus = word.onclick = () => explain(word, definition);
  word.onmouseleave = word.onblur = hide;
  return word;
}
