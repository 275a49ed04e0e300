// A chart's series as one SVG path each, over Plotly's axes. It stands in for Plotly's own traces
// while they move, since Plotly's quickest redraw takes about 5 ms a chart and this a tenth of that.

import { arrange, setAttributes } from "./dom.js";
import { pen, shape } from "./styles.js";
import { place } from "./view.js";

const SVG = "http://www.w3.org/2000/svg";
const FAR = 20_000; // pixels; a longer dashed line is slow to draw

/** From a value to a pixel; NaN for a gap. @param {Axis} axis @param {Span} span @param {Span} pixels */
function ruler(axis, [low, high], [first, last]) {
  const scale = (last - first) / (high - low);
  return (/** @type {number | null} */ value) => {
    const pixel = value === null ? NaN : first + (place(axis, value) - low) * scale;
    return Math.round(10 * Math.max(-FAR, Math.min(pixel, FAR))) / 10;
  };
}

/** @param {number} size */
function star(size) {
  const corners = Array.from({ length: 10 }, (_, i) => {
    const [radius, angle] = [size * (i % 2 ? 0.27 : 0.7), (i * Math.PI) / 5];
    return [radius * Math.sin(angle), -radius * Math.cos(angle)];
  });
  return (/** @type {number} */ x, /** @type {number} */ y) =>
    `M${corners.map(([dx, dy]) => [x + dx, y + dy]).join("L")}Z`;
}

/** @param {number[]} x @param {number[]} y */
function line(x, y) {
  let [path, down] = ["", false];
  x.forEach((at, i) => {
    const known = !Number.isNaN(at + y[i]);
    if (known) path += `${down ? "L" : "M"}${at},${y[i]}`;
    down = known;
  });
  return path;
}

export class Sketch {
  node = document.createElementNS(SVG, "svg");
  /** @type {SVGPathElement[]} */
  paths = [];

  constructor() {
    this.node.classList.add("rv-sketch", "trace");
  }

  /** @param {Chart} chart @param {View} view @param {Look} look @param {Size} size of the box within the axes */
  draw(chart, view, look, { width, height }) {
    setAttributes(this.node, { width, height });
    const [across, up] = [ruler(chart.x, view.x, [0, width]), ruler(chart.y, view.y, [height, 0])];
    const strokes = chart.series.flatMap(
      /** @returns {object | object[]} */ (series) => {
        const [through, used] = [shape(series, chart), pen(series, look)];
        const [x, y] = [through.x.map(across), through.y.map(up)];
        if (used.dot) {
          const mark = used.star ? star(used.dot) : (/** @type {number[]} */ ...at) => `M${at}h0`;
          const d = x.map((at, i) => (Number.isNaN(at + y[i]) ? "" : mark(at, y[i]))).join("");
          return used.star
            ? { d, fill: used.colour }
            : { d, stroke: used.colour, "stroke-width": used.dot, "stroke-linecap": "round" };
        }
        const d = line(x, y);
        const ground = used.toZero && d ? `V${up(0)}H${x[0]}` : "";
        const stroke = {
          d,
          stroke: used.colour,
          "stroke-width": used.width,
          "stroke-dasharray": used.dashed ? 9 : "none",
        };
        return [...(used.fill ? [{ d: d + ground, fill: used.fill }] : []), ...(used.width ? [stroke] : [])];
      },
    );
    this.paths = strokes.map((stroke, i) => {
      const path = this.paths[i] ?? document.createElementNS(SVG, "path");
      setAttributes(path, {
        fill: "none",
        stroke: "none",
        "stroke-linecap": "butt",
        "stroke-dasharray": "none",
        ...stroke,
      });
      return path;
    });
    arrange(this.node, this.paths);
  }

  clear() {
    this.paths = [];
    this.node.replaceChildren();
  }
}
