// Small helpers. All text goes in as text, never as HTML.

export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export function button(label, onclick, attributes = {}) {
  return element("button", { type: "button", onclick, ...attributes }, label);
}

// Put exactly these nodes in the parent, touching none that is already in place: moving an input
// would take it from under the user's hand.
export function arrange(parent, nodes) {
  for (const child of [...parent.children]) if (!nodes.includes(child)) child.remove();
  nodes.forEach((node, i) => {
    if (parent.children[i] !== node) parent.insertBefore(node, parent.children[i] ?? null);
  });
}

export function download(name, url) {
  element("a", { href: url, download: name }).click();
}

export function load(tag, attributes) {
  return new Promise((onload, onerror) =>
    document.head.append(element(tag, { ...attributes, onload, onerror })));
}

export const afterPaint = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));

export function searchFor(query) {
  const readable = (text) => encodeURIComponent(text).replaceAll("%2C", ",");
  return `?${Object.entries(query).map(([name, text]) => `${name}=${readable(text)}`).join("&")}`;
}
