// Presenting: lecture mode, the presets as steps for a clicker, "predict first", and the QR code.

import { button, element, searchFor } from "./dom.js";

const STEPS = { PageDown: 1, PageUp: -1, ArrowRight: 1, ArrowLeft: -1 };
const THIS_MACHINE = /^(localhost|127\.|\[::1\])/;

export class Presenter {
  constructor(board) {
    Object.assign(this, { board, presets: [], step: 0, revealed: false });
    const toggle = (name) => () => board.ask({ view: { ...board.request.view, [name]: board.request.view[name] === "1" ? "0" : "1" } });
    this.lecture = button("Lecture mode", toggle("lecture"), { title: "Large type. Page Down and Page Up step through the presets." });
    this.predict = button("Predict first", toggle("predict"), { title: "Hide each preset's outcome until it is revealed" });
    this.buttons = element("div", { class: "rv-buttons" }, this.lecture, this.predict, button("QR code", () => this.share()));
    this.prompt = element("p");
    this.curtain = element("div", { class: "rv-curtain", hidden: "" }, this.prompt, button("Reveal", () => this.reveal(), { class: "rv-primary" }));
    this.image = element("img", { alt: "QR code of the link below" });
    this.link = element("p");
    this.advice = element("p", { class: "rv-notice" });
    this.dialog = element("dialog", { "aria-label": "Share these settings", onclose: () => (board.request.share = "") },
      this.image, this.link, this.advice, button("Close", () => this.dialog.close()));
    this.onKey = (event) => this.key(event);
    addEventListener("keydown", this.onKey, true);
  }

  update({ presets, view, query, qr }) {
    Object.assign(this, { presets, view, query });
    const chosen = presets.findIndex((preset) => preset.chosen);
    if (chosen >= 0) this.step = chosen;
    if (!view.predict) this.revealed = false;
    this.board.node.classList.toggle("rv-lecture", Boolean(view.lecture));
    document.body.classList.toggle("rv-presenting", Boolean(view.lecture));
    this.lecture.setAttribute("aria-pressed", Boolean(view.lecture));
    this.predict.setAttribute("aria-pressed", Boolean(view.predict));
    this.prompt.textContent = `${chosen >= 0 ? `${presets[chosen].label}: w` : "W"}hat will happen?`;
    this.showCurtain();
    if (this.board.request.share) this.showCode(qr);
  }

  showCurtain() {
    this.curtain.hidden = !this.view.predict || this.revealed;
    this.board.controls.watch.hidden = !this.curtain.hidden;  // it would give the outcome away
  }

  reveal() {
    this.revealed = true;
    this.showCurtain();
  }

  choose(preset) {
    this.revealed = false;
    this.showCurtain();
    this.board.ask({ settings: preset.settings });
  }

  key(event) {
    const direction = STEPS[event.key];
    if (!direction || !this.view?.lecture || this.dialog.open || event.altKey || event.ctrlKey || event.metaKey) return;
    const busyWithArrows = event.target.closest?.("input, select, textarea, [role=menu]");
    if (event.key.startsWith("Arrow") && busyWithArrows) return;
    event.preventDefault();
    if (direction > 0 && !this.curtain.hidden) return this.reveal();
    const next = this.presets[this.step + direction];
    if (!next) return;
    this.step += direction;
    this.choose(next);
  }

  share() {
    this.board.ask({ running: false, share: location.origin + location.pathname + searchFor(this.query) });
  }

  showCode(qr) {
    this.image.hidden = !qr;
    if (qr) this.image.src = qr;
    this.link.textContent = this.board.request.share;
    this.advice.textContent = !qr ? "These settings are too long for a QR code."
      : THIS_MACHINE.test(location.host) ? "Phones cannot reach this address. Start rareviz with --address 0.0.0.0, and open it by this machine's network name." : "";
    this.advice.hidden = !this.advice.textContent;
    if (!this.dialog.open) this.dialog.showModal();
  }

  close() {
    removeEventListener("keydown", this.onKey, true);
  }
}
