// A lesson's controls and presets.

import { arrange, box, button, element, setAttributes, setText } from "./dom.js";
import { WIDGETS } from "./widgets.js";

export class Controls {
  /** @type {Map<string, import("./widgets.js").Widget & {label: HTMLElement}>} */
  widgets = new Map();
  main = box("rv-controls");
  more = box("rv-controls");
  presets = element("div", { class: "rv-buttons", role: "group", "aria-label": "Presets" });
  watch = box("rv-watch");
  /** @type {Control[]} */
  offered = [];
  details = element("details", {}, element("summary", {}, "More settings"), this.more);

  /** @param {import("./board.js").Board} board */
  constructor(board) {
    this.board = board;
  }

  /** @param {string} name */
  has(name) {
    return this.offered.some((control) => control.name === name && control.span);
  }

  /** As near to the value as its slider goes. @param {string} name @param {number} value */
  slide(name, value) {
    const { span, whole } = this.offered.find((control) => control.name === name) ?? {};
    if (!span) return;
    const within = Math.max(span[0], Math.min(value, span[1]));
    const text = String(whole ? Math.round(within) : Number(within.toPrecision(3)));
    this.widgets.get(`number ${name}`)?.show?.(text);
    this.board.change(name, text);
  }

  /** @param {boolean} held */
  hold(held) {
    this.board.hold(held);
  }

  /** A control that has moved on to `wanted` since this reply is left alone. @param {Reply} reply @param {Texts} wanted */
  update({ controls, presets, settings }, wanted) {
    this.offered = controls;
    const nodes = (/** @type {boolean} */ main) =>
      controls
        .filter((control) => control.main === main)
        .map((control) => this.widget(control, settings[control.name] !== wanted[control.name]));
    arrange(this.main, nodes(true));
    arrange(this.more, nodes(false));
    if (controls.some((control) => control.invalid && !control.main)) this.details.open = true;
    arrange(
      this.presets,
      presets.map((preset, i) => this.presetButton(preset, i)),
    );
  }

  /** @param {Preset} preset @param {number} place */
  presetButton(preset, place) {
    const node = this.presets.querySelectorAll("button")[place] ?? button("", () => {});
    node.onclick = () => this.board.presenter.choose(preset);
    setText(node, preset.label);
    setAttributes(node, { "aria-pressed": preset.chosen });
    return node;
  }

  /** @param {Control} control @param {boolean} outdated */
  widget(control, outdated) {
    const key = `${control.kind} ${control.name}`;
    let widget = this.widgets.get(key);
    if (widget && outdated) return widget.node;
    if (!widget) {
      const label = element("label", { for: `rv-${control.name}` });
      widget = { label, ...WIDGETS[control.kind](control.name, label, this.board) };
      this.widgets.set(key, widget);
    }
    setText(widget.label, control.label);
    setAttributes(widget.label, { title: control.help });
    widget.update(control);
    return widget.node;
  }
}
