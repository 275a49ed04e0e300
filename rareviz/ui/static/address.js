// A lesson's settings in the page's address.

const SWITCHES = ["lecture", "predict"];
const STREAMLITS_OWN = ["embed", "embed_options"];
const MOST_SETTINGS = 64;
const LONGEST_TEXT = 4000;
const REST = 350; // milliseconds between writes, because Safari limits their rate

/** @param {string[][]} query names with their texts */
export function searchFor(query) {
  const pairs = query.map(([name, text]) => `${name}=${encodeURIComponent(text)}`);
  return `?${pairs.join("&").replaceAll("%2C", ",")}`;
}

/** What the address asks for, cut to what the server accepts. */
export function readAddress() {
  const given = [...new URLSearchParams(location.search)]
    .filter(([name]) => !STREAMLITS_OWN.includes(name))
    .slice(0, MOST_SETTINGS)
    .map(([name, text]) => [name.slice(0, 100), text.slice(0, LONGEST_TEXT)]);
  // `step` is also a law in some lessons, and no law is a bare number.
  const step = given.find(([name, text]) => name === "step" && /^-?\d+$/.test(text));
  /** @type {(isSwitch: boolean) => Texts} */
  const part = (isSwitch) =>
    Object.fromEntries(given.filter((pair) => pair !== step && SWITCHES.includes(pair[0]) === isSwitch));
  return { step: step && Number(step[1]), settings: part(false), view: part(true) };
}

export class Address {
  path = location.pathname;
  search = "";
  timer = 0;

  /** Replaced, not pushed, so that Back leaves the page. @param {string[][]} query */
  write(query) {
    this.search = searchFor(query);
    if (!this.timer) this.flush();
  }

  flush() {
    this.timer = 0;
    if (location.pathname !== this.path || location.search === this.search) return;
    history.replaceState(history.state, "", this.search);
    this.timer = setTimeout(() => this.flush(), REST);
  }

  close() {
    clearTimeout(this.timer);
  }
}
