// A lesson's controls and presets.

import { arrange, box, button, element, setAttributes, setText } from "./dom.js";
import { WIDGETS } from "./widgets.js";

export class Controls {
  /** @type {Map<string, import("./widgets.js").Widget & {label: HTMLElement}>} */
  widgets = new Map();
  main = box("rv-controls");
  more = box("rv-controls");
  presets = element("div", { class: "rv-buttons", role: "group", "aria-label": "Presets" });
  watch = element("p", { class: "rv-watch" });
  details = element("details", {}, element("summary", {}, "More settings"), this.more);

  /** @param {import("./widgets.js").Listener & {choose(preset: Preset): void}} listener */
  constructor(listener) {
    this.listener = listener;
  }

  /** A control that has moved on to `wanted` since this reply is left alone. @param {Reply} reply @param {Texts} wanted */
  update({ controls, presets, settings }, wanted) {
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
    setText(this.watch, presets.find((preset) => preset.chosen)?.watch ?? "");
  }

  /** @param {Preset} preset @param {number} place */
  presetButton(preset, place) {
    const node = this.presets.querySelectorAll("button")[place] ?? button("", () => {});
    node.onclick = () => this.listener.choose(preset);
    setText(node, preset.label);
    setAttributes(node, { title: preset.watch, "aria-pressed": preset.chosen });
    return node;
  }

  /** @param {Control} control @param {boolean} outdated */
  widget(control, outdated) {
    const key = `${control.kind} ${control.name}`;
    let widget = this.widgets.get(key);
    if (widget && outdated) return widget.node;
    if (!widget) {
      const label = element("label", { for: `rv-${control.name}` });
      widget = { label, ...WIDGETS[control.kind](control.name, label, this.listener) };
      this.widgets.set(key, widget);
    }
    setText(widget.label, control.label);
    setAttributes(widget.label, { title: control.help });
    widget.update(control);
    return widget.node;
  }
}
