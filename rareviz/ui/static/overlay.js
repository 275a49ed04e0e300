// What lies over a plot: the names of level guides, grips on those that can be dragged, and notes at points.

import { arrange, box, element, setAttributes, setText } from "./dom.js";
import { shareOf } from "./view.js";

const inView = (/** @type {number} */ share) => share >= 0 && share <= 1;

/** The setting for a guide at this place. @param {Span[]} readings @param {number} at */
function reading(readings, at) {
  if (!readings.length) return at;
  const next = readings.findIndex(([place]) => place > at);
  if (next <= 0) return readings[next ? readings.length - 1 : 0][1];
  const [[from, first], [to, second]] = [readings[next - 1], readings[next]];
  return first + ((second - first) * (at - from)) / (to - from);
}

export class Overlay {
  node = box("rv-guides rv-overlay");
  /** @type {Map<string, HTMLElement>} */
  parts = new Map();
  /** @type {{chart: Chart, view: View} | null} */
  shown = null;

  /** @param {Sliders | undefined} sliders */
  constructor(sliders) {
    this.sliders = sliders;
  }

  /** @param {Chart} chart @param {View} view */
  draw(chart, view) {
    this.shown = { chart, view };
    const before = this.parts;
    this.parts = new Map();
    const part = (/** @type {string} */ key, /** @type {() => HTMLElement} */ make) => {
      const found = before.get(key) ?? make();
      this.parts.set(key, found);
      return found;
    };
    chart.guides.forEach(({ axis, start, end, label, role }, i) => {
      const up = shareOf(chart, view, axis, Math.max(start, end));
      if (axis === "x" || !label || !inView(up)) return;
      const name = part(`name ${i}`, () => element("div", {}, element("span")));
      setAttributes(name, {
        class: `rv-guide-y rv-guide-${role}`,
        style: `bottom: ${100 * up}%; color: var(--rv-${role})`,
      });
      setText(name.children[0], label);
    });
    for (const guide of chart.guides.filter(({ control }) => this.sliders?.has(control))) {
      const share = Math.max(0, Math.min(shareOf(chart, view, guide.axis, guide.start), 1));
      setAttributes(
        part(`${guide.axis} ${guide.control}`, () => this.grip(guide)),
        { style: `${guide.axis === "x" ? "left" : "bottom"}: ${100 * share}%; color: var(--rv-${guide.role})` },
      );
    }
    chart.notes.forEach(({ x, y, text, role, lands }, i) => {
      const [across, up] = [shareOf(chart, view, "x", x), shareOf(chart, view, "y", y)];
      if (!inView(across) || !inView(up)) return;
      const note = part(`note ${i} ${lands}`, () => element("div", {}, element("span")));
      setAttributes(note, {
        class: `rv-note ${lands === null ? "" : "rv-lands"} ${across > 0.55 ? "rv-leftward" : ""}`,
        style: `left: ${100 * across}%; bottom: ${100 * up}%; color: var(--rv-${role})`,
      });
      setText(note.children[0], text);
    });
    arrange(this.node, [...this.parts.values()]);
  }

  /** The control's own slider does the same for a keyboard. @param {Guide} guide */
  grip({ axis, control }) {
    const grip = element(
      "div",
      { class: `rv-grip rv-grip-${axis}`, "data-control": control, "aria-hidden": true },
      element("i", {}, axis === "x" ? "↔" : "↕"),
    );
    grip.onpointerdown = ({ pointerId }) => {
      grip.setPointerCapture(pointerId);
      this.sliders?.hold(true);
    };
    grip.onlostpointercapture = () => this.sliders?.hold(false);
    grip.onpointermove = ({ pointerId, clientX, clientY }) => {
      if (!grip.hasPointerCapture(pointerId) || !this.shown) return;
      const { left, bottom, width, height } = this.node.getBoundingClientRect();
      const [low, high] = this.shown.view[axis];
      const at = low + (high - low) * (axis === "x" ? (clientX - left) / width : (bottom - clientY) / height);
      const value = this.shown.chart[axis].scale === "linear" ? at : 10 ** at;
      const guide = this.shown.chart.guides.find((one) => one.control === control);
      this.sliders?.slide(control, reading(guide?.readings ?? [], value));
    };
    return grip;
  }
}
