// One widget for each kind of control that form.py describes.
// A widget is { node, update(control) }, and calls change(name, text) when the user acts.

import { arrange, button, element } from "./dom.js";

function textBox(name, change) {
  const box = element("input", { type: "text", id: `rv-${name}`, spellcheck: "false", autocomplete: "off" });
  let typing = false;
  box.oninput = () => (typing = true);
  box.onblur = () => (typing = false);
  box.onchange = () => {
    typing = false;
    change(name, box.value);
  };
  const show = (control) => {
    if (!typing) box.value = control.text;
    box.setAttribute("aria-invalid", control.invalid);
  };
  return { box, show };
}

function bestButton(name, change) {
  const node = button("best", () => change(name, null), { class: "rv-best", title: "Follow the best value that theory gives" });
  const show = (control) => {
    node.hidden = control.follows_theory === undefined;
    node.setAttribute("aria-pressed", Boolean(control.follows_theory));
  };
  return { node, show };
}

function setOptions(select, options, chosen) {
  const wanted = JSON.stringify(options);
  if (select.dataset.options !== wanted) {
    select.replaceChildren(...options.map(([value, label]) => element("option", { value }, label)));
    select.dataset.options = wanted;
  }
  select.value = chosen;
}

// A round step, with about 200 to the whole range.
function roundStep(low, high) {
  const rough = (high - low) / 200;
  const power = 10 ** Math.floor(Math.log10(rough));
  return [5, 2, 1].map((digit) => digit * power).find((step) => step <= rough * 1.001);
}

function number(name, label, change) {
  const { box, show } = textBox(name, change);
  const slider = element("input", { type: "range", "data-name": name });
  const best = bestButton(name, change);
  let control;
  const sliderText = () => {
    const value = control.log ? Number((10 ** slider.value).toPrecision(3)) : Number(slider.value);
    return String(control.whole ? Math.round(value) : Number(value.toPrecision(10)));
  };
  slider.oninput = () => change(name, (box.value = sliderText()));
  return {
    node: element("div", {}, element("div", { class: "rv-row" }, label, best.node, box), slider),
    update(next) {
      control = next;
      show(control);
      best.show(control);
      slider.setAttribute("aria-label", control.label);
      slider.setAttribute("aria-valuetext", control.text);
      const place = control.log ? Math.log10 : Number;
      if (control.span) {
        const [low, high] = control.span.map(place);
        const step = control.whole && !control.log ? 1 : roundStep(low, high) || 1;
        const onStep = (x) => Number((x * step).toPrecision(10));
        Object.assign(slider, { step, min: onStep(Math.ceil(low / step - 1e-6)), max: onStep(Math.floor(high / step + 1e-6)) });
      }
      const position = place(control.text);
      if (control.text && Number.isFinite(position) && sliderText() !== control.text) slider.value = position;
    },
  };
}

function choice(name, label, change) {
  const select = element("select", { id: `rv-${name}`, onchange: () => change(name, select.value) });
  return {
    node: element("div", { class: "rv-row" }, label, select),
    update: (control) => setOptions(select, control.options, control.text),
  };
}

function law(name, label, change) {
  const { box, show } = textBox(name, change);
  const select = element("select", { onchange: () => change(name, select.value) });
  const hint = element("small"), best = bestButton(name, change);
  return {
    node: element("div", { class: "rv-wide" }, element("div", { class: "rv-row" }, label, best.node, select), box, hint),
    update(control) {
      show(control);
      best.show(control);
      const example = control.options.find(([, family]) => control.text.startsWith(`${family}(`));
      setOptions(select, control.options, example?.[0]);
      select.setAttribute("aria-label", `${control.label}: family`);
      hint.textContent = control.hint;
    },
  };
}

function text(name, label, change) {
  const { box, show } = textBox(name, change);
  return { node: element("div", { class: "rv-wide" }, label, box), update: show };
}

// A grid of cells, over the text that holds the whole matrix: edit the text to change its size.
function matrix(name, label, change) {
  const { box, show } = textBox(name, change);
  const grid = element("div", { class: "rv-matrix" });
  let size = 0;
  const send = () => {
    const cells = [...grid.children].map((cell) => cell.value);
    change(name, `[${Array.from({ length: size }, (_, row) => `[${cells.slice(row * size, (row + 1) * size)}]`)}]`);
  };
  return {
    node: element("div", { class: "rv-wide" }, label, grid, box),
    update(control) {
      show(control);
      if (!control.rows) return;
      if (control.rows.length !== size) {
        size = control.rows.length;
        grid.style.gridTemplateColumns = `repeat(${size}, 1fr)`;
        grid.replaceChildren(...control.rows.flatMap((row, from) => row.map((_, to) =>
          element("input", { type: "text", "aria-label": `From state ${from} to state ${to}`, onchange: send }))));
      }
      control.rows.flat().forEach((value, i) => grid.children[i] === document.activeElement || (grid.children[i].value = value));
    },
  };
}

const WIDGETS = { number, choice, law, matrix, text };

export class Controls {
  constructor(change, choosePreset) {
    Object.assign(this, { change, choosePreset, widgets: new Map() });
    this.main = element("div", { class: "rv-controls" });
    this.more = element("div", { class: "rv-controls" });
    this.presets = element("div", { class: "rv-buttons", role: "group", "aria-label": "Presets" });
    this.watch = element("p", { class: "rv-watch" });
    this.details = element("details", {}, element("summary", {}, "More settings"), this.more);
  }

  update({ controls, presets }) {
    const nodes = (main) => controls.filter((control) => control.main === main).map((control) => this.widget(control));
    arrange(this.main, nodes(true));
    arrange(this.more, nodes(false));
    if (controls.some((control) => control.invalid && !control.main)) this.details.open = true;

    arrange(this.presets, presets.map((preset, i) => {
      const node = this.presets.children[i] ?? button("", null);
      Object.assign(node, { textContent: preset.label, title: preset.watch, onclick: () => this.choosePreset(preset) });
      node.setAttribute("aria-pressed", preset.chosen);
      return node;
    }));
    this.watch.textContent = presets.find((preset) => preset.chosen)?.watch ?? "";
  }

  widget(control) {
    const key = `${control.kind} ${control.name}`;
    if (!this.widgets.has(key)) {
      const label = element("label", { for: `rv-${control.name}` });
      this.widgets.set(key, { label, ...WIDGETS[control.kind](control.name, label, this.change) });
    }
    const widget = this.widgets.get(key);
    Object.assign(widget.label, { textContent: control.label, title: control.help });
    widget.update(control);
    return widget.node;
  }
}
