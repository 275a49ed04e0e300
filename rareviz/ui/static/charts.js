// The grid of charts. Each is redrawn in place, so it never goes blank and keeps its zoom.

import { arrange, button, download, element, load } from "./dom.js";
import { csv, figure } from "./figure.js";

const plotlyLoaded = load("script", { src: new URL("plotly.min.js", import.meta.url) });
const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false };

const VARIABLES = "exact crude original sampling rival muted bad grid one two three four chart-text thickness".split(" ");

const fileName = (title) => title.toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^-|-$/g, "");

function lookOf(node, overrides = {}) {
  const style = getComputedStyle(node);
  const values = Object.fromEntries(VARIABLES.map((name) => [name, style.getPropertyValue(`--rv-${name}`).trim()]));
  const variable = (name) => values[name];
  return { colour: variable, font: style.fontFamily, size: Number(variable("chart-text")), thickness: Number(variable("thickness")), ...overrides };
}

class Card {
  constructor(watcher) {
    this.zoom = {};
    this.title = element("h3");
    this.unzoom = button("Unzoom", () => this.resetZoom(), { hidden: "" });
    const save = (format) => button(format.toUpperCase(), () => this.save(format), { class: "rv-save", title: "Save this chart for a slide" });
    this.plot = element("div", { class: "rv-plot", role: "img" });
    this.legend = element("div", { class: "rv-legend" });
    this.summary = element("figcaption");
    this.node = element("figure", { class: "rv-chart" },
      element("div", { class: "rv-row" }, this.title, this.unzoom), this.plot,
      element("div", { class: "rv-row" }, this.legend, save("svg"), save("png")), this.summary);
    this.plot.card = this;
    watcher.observe(this.plot);
  }

  describe(chart) {
    const axes = JSON.stringify([chart.x.title, chart.x.scale, chart.y.title, chart.y.scale]);
    if (axes !== this.axes) this.zoom = {};  // a zoom means nothing in other units
    Object.assign(this, { chart, axes });
    this.title.textContent = chart.title;
    this.summary.textContent = chart.summary;
    this.plot.setAttribute("aria-label", `${chart.title}. ${chart.summary}`);
    this.node.classList.toggle("rv-stale", Boolean(chart.stale));
    this.legend.replaceChildren(...chart.series.filter((series) => series.name).map(({ name, role, style }) =>
      element("span", {}, element("i", { class: `rv-key-${style}`, style: `color: var(--rv-${role})` }), name)));
  }

  get inView() {
    const { top, bottom, width } = this.plot.getBoundingClientRect();
    return width > 0 && bottom > 0 && top < innerHeight;
  }

  get size() {
    return { width: this.plot.clientWidth, height: this.plot.clientHeight };
  }

  draw(look = lookOf(this.node), { width, height } = this.size) {
    const { series, guides, x, y } = this.chart;
    const wanted = JSON.stringify([series, guides, x, y, this.zoom, width, height, look.colour("exact"), look.size]);
    if (wanted === this.drawn || !width) return;
    const { data, layout } = figure(this.chart, look, this.zoom);
    Plotly.react(this.plot, data, { ...layout, width, height }, this.drawn ? undefined : CONFIG);
    if (!this.drawn) this.listen();
    this.drawn = wanted;
    this.unzoom.hidden = !Object.keys(this.zoom).length;
  }

  listen() {
    this.plot.on("plotly_relayout", (change) => {
      for (const axis of ["xaxis", "yaxis"]) {
        if (Object.keys(change).some((key) => key.startsWith(`${axis}.range`))) this.zoom[axis] = [...this.plot.layout[axis].range];
      }
      this.unzoom.hidden = !Object.keys(this.zoom).length;
    });
    this.plot.on("plotly_doubleclick", () => this.resetZoom());
  }

  resetZoom() {
    this.zoom = {};
    this.drawn = "out of date";
    this.draw();
  }

  async save(format) {
    const { data, layout } = figure(this.chart, lookOf(this.node, { size: 22, thickness: 2 }), this.zoom);
    const paper = getComputedStyle(this.node).getPropertyValue("--st-background-color").trim();
    Object.assign(layout, { title: { text: this.chart.title }, showlegend: true, paper_bgcolor: paper, margin: { ...layout.margin, t: 80 } });
    const url = await Plotly.toImage({ data, layout }, { format, width: 1280, height: 720, scale: format === "png" ? 1.5 : 1 });
    download(`${fileName(this.chart.title)}.${format}`, url);
  }
}

export class Charts {
  constructor() {
    this.node = element("div", { class: "rv-charts" });
    this.cards = new Map();
    // Charts out of view wait until they are scrolled to, except for their first drawing.
    const redraw = (entries) => window.Plotly && entries.forEach(({ target }) => target.card.inView && target.card.draw());
    const watchers = [new ResizeObserver(redraw), new IntersectionObserver(redraw)];
    this.watcher = {
      observe: (node) => watchers.forEach((watcher) => watcher.observe(node)),
      unobserve: (node) => watchers.forEach((watcher) => watcher.unobserve(node)),
    };
  }

  describe(charts) {
    const cards = new Map(charts.map((chart) => [chart.title, this.cards.get(chart.title) ?? new Card(this.watcher)]));
    for (const [title, card] of this.cards) {
      if (cards.has(title)) continue;
      this.watcher.unobserve(card.plot);
      window.Plotly?.purge(card.plot);
    }
    this.cards = cards;
    this.node.dataset.count = cards.size;
    charts.forEach((chart) => cards.get(chart.title).describe(chart));
    arrange(this.node, [...cards.values()].map((card) => card.node));
  }

  async draw() {
    await plotlyLoaded;
    const due = [...this.cards.values()].filter((card) => card.inView || !card.drawn);
    // Measure everything first: a measurement after each drawing would lay the page out again.
    const look = lookOf(this.node), sizes = due.map((card) => card.size);
    due.forEach((card, i) => card.draw(look, sizes[i]));
  }

  downloadData() {
    const text = csv([...this.cards.values()].map((card) => card.chart));
    download(`rareviz-${fileName(location.pathname) || "home"}.csv`, `data:text/csv;charset=utf-8,${encodeURIComponent(text)}`);
  }
}
