// One step's words: what it tells, what it asks, and then the explanation.

import { box, button, element, setAttributes, setText, show } from "./dom.js";
import { fillNumbers, write } from "./prose.js";

/** @param {Texts} wanted @param {Texts} settings */
function areSame(wanted, settings) {
  const names = Object.keys({ ...wanted, ...settings });
  return names.every((name) => (wanted[name] ?? "best") === (settings[name] ?? "best"));
}

export class StepPanel {
  /** @type {Step | undefined} */
  step = undefined;
  numbersFixed = false;
  title = element("h3", { tabindex: -1 });
  words = box("rv-words");
  taskKind = element("b", { class: "rv-kind" });
  taskWords = element("div");
  options = element("div", { class: "rv-options", role: "group", "aria-label": "Your prediction" });
  showMe = button("Show me", () => this.explain());
  task = box("rv-task", this.taskKind, this.taskWords, this.options, this.showMe);
  mark = element("b", { class: "rv-kind" });
  explained = element("div");
  restore = button("Go back to the run that this describes", () => this.explain(), { class: "rv-set" });
  explanation = element("div", { class: "rv-explanation", role: "status" }, this.mark, this.explained, this.restore);
  node = box("rv-step", this.title, this.words, this.task, this.explanation);

  /** @param {import("./board.js").Board} board */
  constructor(board) {
    this.board = board;
  }

  get hasMoreToTell() {
    return Boolean(this.step?.explanation.length) && this.explanation.hidden;
  }

  /** @param {Step | undefined} step */
  open(step) {
    this.step = step;
    this.numbersFixed = false;
    show(this.node, step);
    if (!step) return;
    setText(this.title, step.title);
    write(this.words, step.words, this.board);
    write(this.taskWords, step.task, this.board);
    write(this.explained, step.explanation, this.board);
    fillNumbers(this.explained, {});
    setText(this.taskKind, step.options.length ? "Predict" : "Try it");
    setText(this.mark, "");
    this.options.replaceChildren(
      ...step.options.map(([words], chosen) => {
        const option = button("", () => this.explain(chosen));
        return write(option, words, this.board);
      }),
    );
    show(this.taskKind, step.task.length);
    show(this.showMe, step.explanation.length && !step.options.length);
    show(this.task, step.task.length || step.explanation.length);
    for (const part of [this.explanation, this.restore]) show(part, false);
    this.node.classList.remove("rv-explained");
  }

  /** Go to the run that the explanation is about. @param {number} [chosen] the student's prediction */
  explain(chosen) {
    const { step } = this;
    if (!step) return;
    if (chosen !== undefined) setText(this.mark, step.options[chosen][1] ? "Right." : "Not quite.");
    step.options.forEach(([, right], i) => {
      const option = this.options.children[i];
      setAttributes(option, { "data-right": right });
      if (chosen !== undefined) setAttributes(option, { "aria-pressed": i === chosen });
    });
    show(this.showMe, false);
    show(this.explanation, true);
    this.node.classList.add("rv-explained");
    this.board.route.finishStep();
    this.board.actions.showRun(step.explained_settings);
  }

  /** @param {Reply} reply to all that the student has asked */
  update({ numbers = {}, settings, query, busy }) {
    if (!this.step) return;
    for (const part of [this.words, this.task]) fillNumbers(part, numbers);
    const described = areSame(this.step.explained_settings, { ...settings, ...query });
    if (this.explanation.hidden) return;
    show(this.restore, !described);
    // Its sentences are true of one run, so its numbers must not follow the sliders.
    if (this.numbersFixed || !described) return;
    fillNumbers(this.explained, numbers);
    this.numbersFixed = !busy;
  }
}
