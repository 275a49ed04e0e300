// Where Streamlit hands over to the board.

import { Board } from "./board.js";
import { plotlyLoaded } from "./charts.js";
import { load } from "./dom.js";
import { FixedBoard } from "./results.js";

await Promise.all([load("link", { rel: "stylesheet", href: new URL("board.css", import.meta.url) }), plotlyLoaded]);

/** @type {WeakMap<Element, Board | FixedBoard>} */
const boards = new WeakMap();

/** @param {{data: Uint8Array, parentElement: HTMLElement, setStateValue(name: string, value: unknown): void}} host */
export default function ({ data, parentElement, setStateValue }) {
  /** @type {PageData} */
  const page = JSON.parse(new TextDecoder().decode(data));
  const board = boards.get(parentElement) ?? (page.lesson === undefined ? new FixedBoard() : new Board(page.lesson));
  if (!boards.has(parentElement)) parentElement.append(board.node);
  boards.set(parentElement, board);
  document.body.classList.add("rv-page");
  board.hearFrom(page, (report) => setStateValue("report", report));
  return () => {
    board.close();
    board.node.remove();
    boards.delete(parentElement);
    if (!document.querySelector(".rv-board")) document.body.classList.remove("rv-page", "rv-presenting");
  };
}
