// Lines and strips across a chart. They are plain elements under the plot, which cost nothing to move.

import { arrange, box, element, setAttributes, setText } from "./dom.js";
import { shareOf } from "./view.js";

export class Guides {
  node = box("rv-guides");
  /** @type {HTMLElement[]} */
  parts = [];

  /** @param {Chart} chart @param {View} view */
  draw(chart, view) {
    const inView = chart.guides.flatMap((guide) => {
      const shares = [guide.start, guide.end].map((at) => 100 * shareOf(chart, view, guide.axis, at));
      const [start, end] = [Math.min(...shares), Math.max(...shares)];
      return end >= 0 && start <= 100 ? [{ guide, start: Math.max(start, 0), end: Math.min(end, 100) }] : [];
    });
    this.parts = inView.map(({ guide: { axis, role, label, ...ends }, start, end }, i) => {
      const part = this.parts[i] ?? element("div", {}, element("span"));
      const where =
        axis === "x" ? `left: ${start}%; width: ${end - start}%` : `bottom: ${start}%; height: ${end - start}%`;
      setAttributes(part, {
        class: `rv-guide-${axis} ${ends.start === ends.end ? "rv-line" : "rv-strip"} rv-guide-${role}`,
        style: `${where}; color: var(--rv-${role})`,
      });
      setText(part.children[0], axis === "x" ? label : ""); // the others lie among the data: see overlay.js
      return part;
    });
    arrange(this.node, this.parts);
  }
}
