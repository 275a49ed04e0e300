// One widget for each kind of control that form.py describes.

import { box, button, element, fill, setAttributes, setText, show } from "./dom.js";

/**
 * @typedef {{change(name: string, text: string | null): void, hold(held: boolean): void}} Listener
 * @typedef {{node: HTMLElement, update(control: Control): void, show?(text: string): void}} Widget
 * @typedef {(name: string, label: HTMLElement, listener: Listener) => Widget} WidgetMaker
 */

/** @param {string} name @param {Listener} listener @param {HTMLInputElement | HTMLTextAreaElement} node */
function textBox(name, listener, node = element("input", { type: "text" })) {
  setAttributes(node, { id: `rv-${name}`, spellcheck: "false", autocomplete: "off" });
  let typing = false;
  node.oninput = () => (typing = true);
  node.onblur = () => (typing = false);
  node.onchange = () => {
    typing = false;
    listener.change(name, node.value);
  };
  const update = (/** @type {Control} */ control) => {
    if (!typing && node.value !== control.text) node.value = control.text;
    setAttributes(node, { "aria-invalid": control.invalid });
  };
  return { node, update };
}

/** @param {string} name @param {Listener} listener */
function bestButton(name, listener) {
  const node = button("best", () => listener.change(name, null), {
    class: "rv-best",
    title: "Follow the value that theory recommends",
  });
  const update = (/** @type {Control} */ control) => {
    show(node, control.follows_theory !== undefined);
    setAttributes(node, { "aria-pressed": Boolean(control.follows_theory) });
  };
  return { node, update };
}

/** @param {HTMLSelectElement} select @param {[string, string][]} options @param {string} chosen */
function setOptions(select, options, chosen) {
  fill(select, options, ([value, label]) => element("option", { value }, label));
  if (select.value !== chosen) select.value = chosen;
}

/** A round step, with about 200 to the whole range. @param {number} length */
function roundStep(length) {
  const rough = length / 200;
  const power = 10 ** Math.floor(Math.log10(rough));
  return [5, 2, 1].map((digit) => digit * power).find((step) => step <= rough * 1.001) || 1;
}

/** Tell the listener when a hand or a key takes the slider, and when it lets go. */
function watchGrip(/** @type {HTMLElement} */ slider, /** @type {Listener} */ listener) {
  const release = () => listener.hold(false);
  slider.onpointerdown = () => {
    listener.hold(true);
    const ended = new AbortController();
    ended.signal.onabort = release;
    for (const end of ["mouseup", "touchend", "touchcancel"]) {
      addEventListener(end, () => ended.abort(), { capture: true, signal: ended.signal });
    }
  };
  slider.onkeydown = ({ key }) => {
    if (/^(Arrow|Page)/.test(key)) listener.hold(true);
  };
  slider.onkeyup = slider.onblur = release;
}

/** @type {WidgetMaker} */
function number(name, label, listener) {
  const [typed, best] = [textBox(name, listener), bestButton(name, listener)];
  const slider = element("input", { type: "range", "data-name": name });
  /** @type {Control} */
  let control;
  const sliderText = () => {
    const value = control.log ? Number((10 ** slider.valueAsNumber).toPrecision(3)) : slider.valueAsNumber;
    return String(control.whole ? Math.round(value) : Number(value.toPrecision(10)));
  };
  slider.oninput = () => {
    typed.node.value = sliderText();
    listener.change(name, sliderText());
  };
  watchGrip(slider, listener);
  const place = (/** @type {number} */ value) => (control.log ? Math.log10(value) : value);
  return {
    node: element("div", {}, box("rv-row", label, best.node, typed.node), slider),
    show(text) {
      typed.node.value = text;
      slider.valueAsNumber = place(Number(text));
    },
    update(next) {
      control = next;
      typed.update(control);
      best.update(control);
      setAttributes(slider, { "aria-label": control.label, "aria-valuetext": control.text });
      if (control.span) {
        const [low, high] = control.span.map(place);
        const step = control.whole && !control.log ? 1 : roundStep(high - low);
        const onStep = (/** @type {number} */ steps) => Number((steps * step).toPrecision(10));
        setAttributes(slider, {
          step,
          min: onStep(Math.ceil(low / step - 1e-6)),
          max: onStep(Math.floor(high / step + 1e-6)),
        });
      }
      const position = place(Number(control.text));
      if (control.text && Number.isFinite(position) && sliderText() !== control.text) slider.valueAsNumber = position;
    },
  };
}

/** @type {WidgetMaker} */
function choice(name, label, listener) {
  const select = element("select", { id: `rv-${name}` });
  select.onchange = () => listener.change(name, select.value);
  return { node: box("rv-row", label, select), update: ({ options = [], text }) => setOptions(select, options, text) };
}

/**
 * A menu of families and a box for each parameter, over the text that holds the whole law.
 * @type {WidgetMaker}
 */
function law(name, label, listener) {
  const [typed, best] = [textBox(name, listener), bestButton(name, listener)];
  const [select, hint] = [element("select"), element("small")];
  select.onchange = () => listener.change(name, select.value);
  const boxes = element("div", { class: "rv-fields", role: "group" });
  const inputs = () => [...boxes.querySelectorAll("input")];
  let family = "";
  /** A label such as "mean=" is part of the text. Outside a list, a comma is a decimal point. */
  const argument = (/** @type {HTMLInputElement} */ { value, parentElement }) => {
    const field = parentElement?.textContent ?? "";
    return (field.endsWith("=") ? field : "") + (value.includes("[") ? value : value.replace(",", "."));
  };
  const onchange = () => listener.change(name, `${family}(${inputs().map(argument)})`);
  return {
    node: box("rv-wide rv-law", box("rv-row", label, best.node, select), boxes, typed.node, hint),
    update(control) {
      typed.update(control);
      best.update(control);
      const { options = [], fields = [] } = control;
      family = control.family ?? "";
      fill(
        boxes,
        fields.map(([field]) => field),
        (field) => element("label", {}, field, element("input", { type: "text", onchange })),
      );
      inputs().forEach((input, i) => {
        if (input !== document.activeElement) input.value = fields[i][1].trim();
      });
      setAttributes(boxes, { "aria-label": `Parameters of the ${family} law` });
      setOptions(select, options, options.find(([, other]) => other === family)?.[0] ?? "");
      setAttributes(select, { "aria-label": `${control.label}: family` });
      setText(hint, control.hint ?? "");
    },
  };
}

/** @type {WidgetMaker} */
function text(name, label, listener) {
  const typed = textBox(name, listener);
  return { node: box("rv-wide", label, typed.node), update: typed.update };
}

/** A box that grows with its text. Enter sends it, and Shift+Enter starts a new line. @type {WidgetMaker} */
function formula(name, label, listener) {
  const area = element("textarea", { rows: 2, autocapitalize: "off", autocorrect: "off", enterkeyhint: "go" });
  const typed = textBox(name, listener, area);
  area.onkeydown = (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    area.dispatchEvent(new Event("change"));
  };
  return { node: box("rv-wide", label, area), update: typed.update };
}

/**
 * A grid of cells, over the text that holds the whole matrix: edit the text to change its size.
 * @type {WidgetMaker}
 */
function matrix(name, label, listener) {
  const typed = textBox(name, listener);
  const grid = box("rv-matrix");
  /** @type {HTMLInputElement[][]} */
  let cells = [];
  const onchange = () => listener.change(name, `[${cells.map((row) => `[${row.map((cell) => cell.value)}]`)}]`);
  return {
    node: box("rv-wide", label, grid, typed.node),
    update(control) {
      typed.update(control);
      const { rows } = control;
      if (!rows) return;
      if (rows.length !== cells.length) {
        cells = rows.map((row, from) =>
          row.map((_, to) =>
            element("input", { type: "text", "aria-label": `From state ${from} to state ${to}`, onchange }),
          ),
        );
        grid.style.gridTemplateColumns = `repeat(${rows.length}, 1fr)`;
        grid.replaceChildren(...cells.flat());
      }
      const values = rows.flat();
      cells.flat().forEach((cell, i) => {
        if (cell !== document.activeElement) cell.value = String(values[i]);
      });
    },
  };
}

export const WIDGETS = { number, choice, law, matrix, text, formula };
