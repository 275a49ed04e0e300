// The live loop. One request is in flight at a time, and the next leaves only when the reply has
// been drawn, carrying the newest settings: charts follow a dragged slider as fast as they can.

import { Charts } from "./charts.js";
import { Controls } from "./controls.js";
import { afterPaint, button, element, load, searchFor } from "./dom.js";
import { Presenter } from "./presenter.js";
import { Readout } from "./readout.js";

await load("link", { rel: "stylesheet", href: new URL("board.css", import.meta.url) });

const LIVE_PERIOD = 240;  // milliseconds between requests of a live run
const PATIENCE = 8000;  // before a request is taken for lost, as when a server is replaced

class Board {
  constructor(parent) {
    this.request = { settings: null, running: false, repeating: false, resets: 0, view: {}, share: "" };
    this.controls = new Controls((name, text) => this.change(name, text), (preset) => this.presenter.choose(preset));
    this.presenter = new Presenter(this);
    this.readout = new Readout();
    this.charts = new Charts();
    this.run = button("Run", () => this.ask({ running: !this.request.running }), { class: "rv-primary", title: "Stream more samples into the charts" });
    this.repeat = button("Repeat 200 times", () => this.ask({ repeating: !this.request.repeating, running: false }));
    this.status = element("small", { class: "rv-status", role: "status" });
    const reset = button("Reset", () => this.ask({ running: false, resets: this.request.resets + 1 }), { title: "Go back to the number of samples that is set" });
    const data = button("Download CSV", () => this.charts.downloadData(), { title: "The data behind these charts" });
    const { main, presets, watch, details } = this.controls;
    this.panel = element("div", { class: "rv-panel" },
      main, element("div", { class: "rv-buttons" }, this.run, reset, this.repeat),
      element("div", { class: "rv-presets" }, element("small", {}, "Presets"), presets, watch), details,
      this.presenter.buttons, this.status);
    this.results = element("div", { class: "rv-results" }, this.presenter.curtain, this.readout.node, this.charts.node, element("div", { class: "rv-buttons" }, data));
    this.node = element("div", { class: "rv-board" }, this.panel, this.results, this.presenter.dialog);
    parent.append(this.node);
    document.body.classList.add("rv-page");
  }

  change(name, text) {
    const { [name]: _, ...others } = this.request.settings;
    const kept = name === "story" ? {} : others;  // another story has other parameters
    this.ask({ settings: text === null ? kept : { ...kept, [name]: text } });
  }

  ask(changes = {}) {
    Object.assign(this.request, changes);
    this.showMode();
    this.unsent = true;
    this.node.dataset.state = "working";
    if (!this.ticket) this.send();
  }

  send() {
    clearTimeout(this.timer);
    Object.assign(this, { ticket: Math.random().toString(36).slice(2), unsent: false, sentAt: performance.now() });
    this.setStateValue("request", { ...this.request, ticket: this.ticket });
    this.timer = setTimeout(() => this.send(), PATIENCE);
  }

  showMode() {
    this.run.textContent = this.request.running ? "Pause" : "Run";
    this.repeat.setAttribute("aria-pressed", this.request.repeating);
  }

  async receive(reply) {
    this.receivedAt = performance.now();
    this.matchTheme();
    this.panel.hidden = !reply.controls;
    const answered = Boolean(this.ticket) && reply.ticket === this.ticket;
    if (this.ticket && !answered) return;
    if (reply.controls && !reply.ticket && this.sentAt) return this.send();  // a server that is new to us
    if (reply.controls && !this.unsent) {
      Object.assign(this.request, { settings: reply.settings, view: reply.view });
      this.controls.update(reply);
      this.presenter.update(reply);
    }
    if (reply.error || reply.exhausted) this.request.running = false;
    this.showMode();
    this.status.textContent = reply.status ?? "";
    this.readout.update(reply);
    this.results.classList.toggle("rv-without-result", !reply.charts);
    await afterPaint();  // the numbers first: they are quick
    if (this.closed) return;
    if (reply.charts) this.charts.describe(reply.charts);
    await this.charts.draw();
    if (reply.controls && !this.unsent) this.writeAddress({ ...reply.query, ...reply.view });
    if (answered ? reply.ticket === this.ticket : !this.ticket) this.goOn(reply);
  }

  goOn(reply) {
    clearTimeout(this.timer);
    this.ticket = null;
    if (this.closed) return;
    const more = reply.busy || this.request.running;
    this.node.dataset.state = this.unsent || more ? "working" : "idle";
    if (this.unsent) this.send();
    else if (more) {
      // A busy server asks for a rest. A move of the slider never waits for it.
      const due = Math.max((this.sentAt ?? 0) + LIVE_PERIOD, this.receivedAt + 1000 * (reply.rest ?? 0));
      this.timer = setTimeout(() => this.send(), due - performance.now());
    }
  }

  // Replaced, not pushed, so that Back leaves the page; and late, because Safari limits the rate.
  writeAddress(query) {
    this.search = searchFor(query);
    this.path ??= location.pathname;
    const write = () => {
      this.addressTimer = null;
      if (this.closed || location.pathname !== this.path || location.search === this.search) return;
      history.replaceState(history.state, "", this.search);
      this.addressTimer = setTimeout(write, 350);
    };
    if (!this.addressTimer) write();
  }

  matchTheme() {
    const [red, green, blue] = getComputedStyle(this.node).color.match(/[\d.]+/g).map(Number);
    this.node.classList.toggle("rv-dark", red + green + blue > 384);
  }

  close() {
    this.closed = true;
    clearTimeout(this.timer);
    this.presenter.close();
    this.charts.describe([]);
    this.node.remove();
    if (!document.querySelector(".rv-board")) document.body.classList.remove("rv-page", "rv-presenting");
  }
}

const boards = new WeakMap();

export default function ({ data, parentElement, setStateValue }) {
  if (!boards.has(parentElement)) boards.set(parentElement, new Board(parentElement));
  const board = boards.get(parentElement);
  board.setStateValue = setStateValue;
  board.receive(JSON.parse(new TextDecoder().decode(data)));
  return () => {
    board.close();
    boards.delete(parentElement);
  };
}
