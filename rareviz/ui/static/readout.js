// The estimate beside the exact answer, the verdict, and the smaller facts.

import { box, element, fill, setAttributes, setText, show } from "./dom.js";
import { Statement } from "./statement.js";
import { term } from "./terms.js";

const VERDICTS = { ok: "OK", doubtful: "Doubtful", failed: "Failed", early: "Keep drawing" };

export class Readout {
  messages = element("div", { role: "alert" });
  cards = box("rv-cards");
  verdict = element("p", { class: "rv-verdict" });
  facts = element("p", { class: "rv-facts" });
  remark = element("p", { class: "rv-watch" });
  numbers = element("div", { class: "rv-numbers", hidden: "" }, this.cards, this.verdict, this.facts, this.remark);
  statement = new Statement();
  node = box("rv-readout", this.messages, this.statement.node, this.numbers);

  /** @param {Texts} explained definitions, by the words that a label begins with */
  constructor(explained) {
    this.explained = explained;
  }

  /** @param {string} label */
  labelled(label, key = label) {
    return term(Object.entries(this.explained).find(([start]) => key.startsWith(start))?.[1], label);
  }

  /** @param {Results} results */
  update({ error, notices = [], outcome, remark = "", statement }) {
    this.statement.update(statement);
    const messages = [...(error ? [["rv-error", error]] : []), ...notices.map((text) => ["rv-notice", text])];
    fill(this.messages, messages, ([kind, text]) => element("p", { class: kind }, text));
    show(this.numbers, outcome);
    if (!outcome) return;
    fill(this.cards, outcome.cards, ({ role, label, value, detail }) =>
      element(
        "div",
        { class: `rv-card rv-card-${role}`, style: `border-color: var(--rv-${role})` },
        element("small", {}, this.labelled(label)),
        element("strong", {}, value),
        element("small", {}, detail),
      ),
    );
    setText(this.remark, remark);
    const { verdict, reasons, facts } = outcome;
    show(this.verdict, verdict);
    setAttributes(this.verdict, { "data-verdict": verdict });
    fill(this.verdict, verdict ? [VERDICTS[verdict], ...reasons] : [], (text, i) =>
      i ? element("span", {}, `${text} `) : element("b", {}, this.labelled(text, "Verdict"), " "),
    );
    fill(this.facts, facts, ([label, value]) =>
      element("span", {}, this.labelled(label), ": ", element("b", {}, value)),
    );
  }
}
