// The numbers over the charts, and a board that has nothing else.

import { Charts } from "./charts.js";
import { box, button, element, setText } from "./dom.js";
import { Readout } from "./readout.js";

export class ResultsPanel {
  asked = element("p", { class: "rv-asked" });
  download = button("Download CSV", () => this.charts.downloadData(), {
    class: "rv-download",
    title: "The data behind these charts",
  });

  /** @param {Texts} explained definitions, by label @param {Sliders} [sliders] */
  constructor(explained, sliders) {
    this.readout = new Readout(explained);
    this.charts = new Charts(sliders);
    this.node = box("rv-results", this.readout.node, this.charts.node, this.asked, this.download);
  }

  /** @param {Results} results @param {Motion} motion */
  draw(results, motion) {
    // A warning that comes and goes must not push the charts about while they move.
    const { node } = this.readout;
    node.style.height = motion === "still" ? "" : node.style.height || `${node.offsetHeight}px`;
    this.readout.update(results);
    setText(this.asked, results.asked ? `What is computed: ${results.asked}` : "");
    this.node.classList.toggle("rv-without-result", !results.charts);
    this.charts.draw(results.charts, motion);
  }
}

/** For results that the page computed itself, such as those of a student's file. */
export class FixedBoard {
  /** @param {Texts} explained */
  constructor(explained) {
    this.results = new ResultsPanel(explained);
    this.node = box("rv-board", this.results.node);
  }

  /** @param {PageData} page */
  hearFrom({ results = {} }) {
    this.results.charts.matchTheme();
    this.results.draw(results, "still");
    this.node.dataset.state = "idle";
  }

  close() {
    this.results.charts.close();
  }
}
