// A lesson's board: its controls on one side, its numbers and charts on the other.

import { Address, readAddress } from "./address.js";
import { Controls } from "./controls.js";
import { box, button, element, setAttributes, setText } from "./dom.js";
import { Loop } from "./loop.js";
import { PageLink } from "./page.js";
import { Presenter } from "./presenter.js";
import { ResultsPanel } from "./results.js";
import { Waiting } from "./waiting.js";

// These last while the visitor moves between pages, and outlive any server.
/** @type {Map<string, Texts>} */
const settingsOfLesson = new Map();
/** @type {Texts} */
let lastView = {};

export class Board {
  /** @type {Reply | null} */
  reply = null;
  page = new PageLink();
  held = false;
  address = new Address();
  results = new ResultsPanel();
  waiting = new Waiting();
  status = element("small", { class: "rv-status", role: "status" });

  /** @param {string} lesson */
  constructor(lesson) {
    this.lesson = lesson;
    const given = readAddress();
    /** @type {BoardRequest} */
    this.request = {
      settings: Object.keys(given.settings).length ? given.settings : (settingsOfLesson.get(lesson) ?? {}),
      view: { ...lastView, ...given.view },
      running: false,
      repeating: false,
      resets: 0,
      share: "",
    };
    this.controls = new Controls({
      change: (name, text) => this.change(name, text),
      hold: (held) => this.hold(held),
      choose: (preset) => this.presenter.choose(preset),
    });
    this.presenter = new Presenter(this);
    this.run = button("Run", () => this.ask({ running: !this.request.running }), {
      class: "rv-primary",
      title: "Stream more samples into the charts",
    });
    this.repeat = button("Repeat 200 times", () => this.ask({ repeating: !this.request.repeating, running: false }));
    const reset = button("Reset", () => this.ask({ running: false, resets: this.request.resets + 1 }), {
      title: "Go back to the number of samples that is set",
    });
    const { main, presets, watch, details } = this.controls;
    const panel = box(
      "rv-panel",
      main,
      box("rv-buttons", this.run, reset, this.repeat),
      box("rv-presets", element("small", {}, "Presets"), presets, watch),
      details,
      this.presenter.buttons,
      this.status,
    );
    this.results.node.prepend(this.presenter.curtain);
    this.results.readout.node.prepend(this.waiting.node);
    this.node = box("rv-board", panel, this.results.node, this.presenter.dialog);
    this.loop = new Loop(lesson, this.request, this);
    this.showState();
  }

  /** @param {PageData} page @param {(report: object) => void} tellPage */
  hearFrom(page, tellPage) {
    this.results.charts.matchTheme();
    this.page.hear(page, tellPage);
  }

  /** @param {string} name @param {string | null} text */
  change(name, text) {
    const { [name]: _, ...others } = this.request.settings;
    const kept = name === "story" ? {} : others; // another story has other parameters
    this.ask({ settings: text === null ? kept : { ...kept, [name]: text } });
  }

  /** @param {Partial<BoardRequest>} changes */
  ask(changes) {
    this.loop.ask(changes);
    if (this.waiting.lost) this.remember(this.request.settings); // so that even a reload loses nothing
    this.showState();
  }

  /** A slider is taken or let go. @param {boolean} held */
  hold(held) {
    this.held = held;
    if (!held && this.reply && this.loop.idle) this.draw(this.reply);
  }

  /** @param {Reply} reply */
  draw(reply) {
    this.reply = reply;
    const current = this.loop.upToDate;
    this.controls.update(reply, current ? reply.settings : this.request.settings);
    if (current) this.presenter.update(reply);
    setText(this.status, reply.status ?? "");
    this.waiting.showCompiling(reply.compiled);
    // The axes wait for the last of the replies to a drag.
    const dragged = this.held || (this.results.charts.motion === "dragged" && !current);
    this.results.draw(reply, dragged ? "dragged" : this.request.running ? "running" : "still");
    if (current) this.remember(reply.query);
    if (current && !this.held) this.page.tell(reply);
    this.showState();
  }

  /** @param {Texts} query */
  remember(query) {
    settingsOfLesson.set(this.lesson, this.request.settings);
    lastView = this.request.view;
    this.address.write({ ...query, ...lastView });
  }

  /** @param {"" | "late" | "lost"} kind */
  trouble(kind, refusal = "") {
    this.waiting.showTrouble(kind, refusal);
    this.results.node.classList.toggle("rv-out-of-date", Boolean(kind));
    if (kind) this.showState();
  }

  showState() {
    setText(this.run, this.request.running ? "Pause" : "Run");
    setAttributes(this.repeat, { "aria-pressed": this.request.repeating });
    setAttributes(this.node, { "data-state": this.waiting.lost ? "lost" : this.loop.idle ? "idle" : "working" });
  }

  close() {
    for (const part of [this.loop, this.address, this.page, this.presenter, this.results.charts]) part.close();
  }
}
