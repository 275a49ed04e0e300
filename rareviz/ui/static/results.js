// The numbers over the charts, and a board that has nothing else.

import { Charts } from "./charts.js";
import { box, button } from "./dom.js";
import { Readout } from "./readout.js";

export class ResultsPanel {
  readout = new Readout();
  charts = new Charts();
  download = button("Download CSV", () => this.charts.downloadData(), { title: "The data behind these charts" });
  node = box("rv-results", this.readout.node, this.charts.node, box("rv-buttons", this.download));

  /** @param {Results} results @param {Motion} motion */
  draw(results, motion) {
    this.readout.update(results);
    this.node.classList.toggle("rv-without-result", !results.charts);
    this.charts.draw(results.charts, motion);
  }
}

/** For results that the page computed itself, such as those of a student's file. */
export class FixedBoard {
  results = new ResultsPanel();
  node = box("rv-board", this.results.node);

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
