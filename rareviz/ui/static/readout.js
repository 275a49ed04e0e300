// The estimate beside the exact answer, the verdict, and the smaller facts.

import { box, element, fill, setAttributes, setText, show } from "./dom.js";

const VERDICTS = { ok: "OK", doubtful: "Doubtful", failed: "Failed" };

export class Readout {
  messages = element("div", { role: "alert" });
  cards = box("rv-cards");
  verdict = element("p", { class: "rv-verdict" });
  facts = element("p", { class: "rv-facts" });
  remark = element("p", { class: "rv-watch" });
  numbers = element("div", { class: "rv-numbers", hidden: "" }, this.cards, this.verdict, this.facts, this.remark);
  node = box("rv-readout", this.messages, this.numbers);

  /** @param {Results} results */
  update({ error, notices = [], outcome, remark = "" }) {
    const messages = [...(error ? [["rv-error", error]] : []), ...notices.map((text) => ["rv-notice", text])];
    fill(this.messages, messages, ([kind, text]) => element("p", { class: kind }, text));
    show(this.numbers, outcome);
    if (!outcome) return;
    fill(this.cards, outcome.cards, ({ role, label, value, detail }) =>
      element(
        "div",
        { class: `rv-card rv-card-${role}`, style: `border-color: var(--rv-${role})` },
        element("small", {}, label),
        element("strong", {}, value),
        element("small", {}, detail),
      ),
    );
    setText(this.remark, remark);
    setAttributes(this.verdict, { "data-verdict": outcome.verdict });
    fill(this.verdict, [VERDICTS[outcome.verdict], ...outcome.reasons], (text, i) =>
      element(i ? "span" : "b", {}, `${text} `),
    );
    fill(this.facts, outcome.facts, ([label, value]) => element("span", {}, `${label}: `, element("b", {}, value)));
  }
}
