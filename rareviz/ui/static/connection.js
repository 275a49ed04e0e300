// The board's socket. It holds one request in flight, and opens itself again when it is lost.

const PATIENCE = 20_000; // milliseconds without a reply before the line is taken for dead
const LONGEST_RETRY = 3000;
const REFUSED = 1008;

export class Connection {
  /** @type {WebSocket | null} */
  socket = null;
  waiting = false;
  failures = 0;
  timer = 0;
  /** @type {Map<string, Chart>} */
  charts = new Map();

  /**
   * @param {string} lesson
   * @param {{opened(): void, answered(reply: Reply): void, lost(refusal: string): void}} listener
   */
  constructor(lesson, listener) {
    this.listener = listener;
    this.url = new URL(`rareviz-board?lesson=${encodeURIComponent(lesson)}`, document.baseURI);
    this.url.protocol = this.url.protocol.replace("http", "ws");
    this.onOffline = () => this.retry();
    addEventListener("offline", this.onOffline);
    this.open();
  }

  get ready() {
    return this.socket?.readyState === WebSocket.OPEN && !this.waiting;
  }

  open() {
    this.socket = new WebSocket(this.url);
    this.socket.onopen = () => this.listener.opened();
    this.socket.onmessage = ({ data }) => this.receive(JSON.parse(data));
    this.socket.onclose = ({ code, reason }) => this.retry(code === REFUSED ? reason : "");
    this.losePatienceLater();
  }

  /** @param {BoardRequest} request */
  send(request) {
    this.waiting = true;
    this.socket?.send(JSON.stringify(request));
    this.losePatienceLater();
  }

  losePatienceLater() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.retry(), PATIENCE);
  }

  /** @param {Omit<Reply, "charts"> & {charts?: (Chart | string)[]}} reply */
  receive(reply) {
    clearTimeout(this.timer);
    this.waiting = false;
    this.failures = 0;
    // A chart that has not changed comes as its title alone.
    const charts = reply.charts?.flatMap((chart) =>
      typeof chart === "string" ? (this.charts.get(chart) ?? []) : chart,
    );
    if (charts) this.charts = new Map(charts.map((chart) => [chart.title, chart]));
    this.listener.answered({ ...reply, charts });
  }

  retry(refusal = "") {
    this.hangUp();
    this.listener.lost(refusal);
    // At random, so that a whole hall does not come back in the same instant.
    const delay = Math.min(200 * 2 ** this.failures++, LONGEST_RETRY) * (0.5 + Math.random() / 2);
    this.timer = setTimeout(() => this.open(), delay);
  }

  hangUp() {
    clearTimeout(this.timer);
    if (this.socket) Object.assign(this.socket, { onopen: null, onmessage: null, onclose: null }).close();
    this.socket = null;
    this.waiting = false;
  }

  close() {
    this.hangUp();
    removeEventListener("offline", this.onOffline);
  }
}
