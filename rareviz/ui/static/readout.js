// The estimate beside the exact answer, the verdict, and the smaller facts.

import { element } from "./dom.js";

const VERDICTS = { ok: "OK", doubtful: "Doubtful", failed: "Failed" };

export class Readout {
  constructor() {
    this.messages = element("div", { role: "alert" });
    this.cards = element("div", { class: "rv-cards" });
    this.verdict = element("p", { class: "rv-verdict" });
    this.facts = element("p", { class: "rv-facts" });
    this.remark = element("p", { class: "rv-watch" });
    this.numbers = element("div", { class: "rv-numbers" }, this.cards, this.verdict, this.facts, this.remark);
    this.node = element("div", { class: "rv-readout" }, this.messages, this.numbers);
  }

  update({ error, notices = [], outcome, remark }) {
    const messages = [...(error ? [["rv-error", error]] : []), ...notices.map((text) => ["rv-notice", text])];
    if (messages.map(([, text]) => text).join("") !== this.messages.textContent) {
      this.messages.replaceChildren(...messages.map(([kind, text]) => element("p", { class: kind }, text)));
    }
    this.numbers.hidden = !outcome;
    if (!outcome) return;
    this.cards.replaceChildren(...outcome.cards.map(({ role, label, value, detail }) =>
      element("div", { class: `rv-card rv-card-${role}`, style: `border-color: var(--rv-${role})` },
        element("small", {}, label), element("strong", {}, value), element("small", {}, detail))));
    this.remark.textContent = remark ?? "";
    this.verdict.dataset.verdict = outcome.verdict;
    this.verdict.replaceChildren(element("b", {}, VERDICTS[outcome.verdict]), " ", ...outcome.reasons.map((reason) => element("span", {}, `${reason} `)));
    this.facts.replaceChildren(...outcome.facts.map(([label, value]) => element("span", {}, `${label}: `, element("b", {}, value))));
  }
}
