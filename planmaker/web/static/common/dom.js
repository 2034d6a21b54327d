// Builds elements. A string among the children is always text, never markup.

const SVG = "http://www.w3.org/2000/svg";
const HANDLED_EVENTS = ["click", "input", "change", "keydown", "focus", "pointerenter", "pointerleave"];

function build(create, tag, contents) {
  const [kind, ...classes] = tag.split(".");
  const attributes = contents[0]?.constructor === Object ? contents.shift() : {};
  const node = create(kind);
  if (classes.length) node.setAttribute("class", classes.join(" "));
  node.append(...nodes(contents));
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on") || name === "value" || name === "checked") node[name] = value;
    else if (name === "class") node.classList.add(...nodes([value]));
    else if (name.startsWith("aria-") && typeof value === "boolean") node.setAttribute(name, value);
    else if (value != null && value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  return node;
}

/** Nested lists as one, without the empty items, so that `condition && item` may stand in them. */
function nodes(children) {
  return children.flat(Infinity).filter((child) => child != null && child !== false && child !== "");
}

/** `el("button.primary", { onclick }, "words")`, or `el("p", "words")`. A `class` may be a list. */
export const el = (tag, ...contents) => build(document.createElement.bind(document), tag, contents);
export const svg = (tag, ...contents) => build(document.createElementNS.bind(document, SVG), tag, contents);

/** A table with a row of headings over the given rows. */
export const headedTable = (headings, rows) =>
  el("table", el("thead", el("tr", headings.map((heading) => el("th", heading)))), el("tbody", rows));

/** A mark over a drawing, with a tooltip. Pressing it calls `pressed(event)`, and does not move the pane. */
export function pressable(tag, attributes, tooltip, pressed, ...children) {
  const onpointerdown = (event) => (event.preventDefault(), pressed(event));
  return svg(tag, { ...attributes, onpointerdown }, svg("title", tooltip), children);
}

/** A field to type into, which the browser neither fills in nor underlines. */
export const textBox = (attributes) => el("input", { autocomplete: "off", spellcheck: "false", ...attributes });

/** The options of a `select` or a `segmented` control. */
export const choices = (values, labelOf = (value) => String(value)) =>
  values.map((value) => ({ value, label: labelOf(value) }));

export function fill(parent, ...children) {
  parent.replaceChildren(...nodes(children));
}

/** A number after a capital is that letter's own index, as in wording.index_parts: A3O2 is A₃O₂. */
function lowerIndex(index) {
  const parts = index.split(/(?<=[A-ZΦ])([a-zа-яё]{0,2}\d+(?:,\d+)?(?:\(\d+\))?|\(\d+\))/);
  return parts.map((part, place) => (place % 2 ? el("sub", part) : part));
}

/** The server's spans: text, lower index, upper index, and whether a bar stands over it. */
export function phrase(spans) {
  return spans.map(([text, sub, sup, bar]) => {
    if (!(sub || sup || bar)) return text;
    const indices = [sup && el("sup", sup), sub && el("sub", lowerIndex(sub))];
    const letter = el("span", { class: bar && "bar" }, text);
    return el("span.symbol", letter, sub && sup ? el("span.stack", indices) : indices);
  });
}

/** The server's spans as the children of an SVG text. */
export const svgPhrase = (spans) => spans.map(([text, sub]) => [text, sub && svg("tspan.index", sub)]);

const ICONS = {
  undo: "M8 4 4 8l4 4M4 8h8a4 4 0 0 1 0 8H8",
  redo: "m12 4 4 4-4 4m4-4H8a4 4 0 0 0 0 8h4",
  play: "M6 4v12l10-6z",
  pause: "M7 4v12M13 4v12",
  close: "m5 5 10 10M15 5 5 15",
  plus: "M10 4v12M4 10h12",
  flip: "M7 16V4M4 7l3-3 3 3m3-3v12m-3-3 3 3 3-3",
  back: "m12 4-6 6 6 6",
  forward: "m8 4 6 6-6 6",
  download: "M10 3v10m-4-4 4 4 4-4M4 17h12",
  bin: "M4 6h12M8 6V4h4v2M6 6l1 10h6l1-10",
  enlarge: "M12 4h4v4m0-4-5 5M8 16H4v-4m0 4 5-5",
  code: "M7 6 3 10l4 4m6-8 4 4-4 4",
};

export function icon(name) {
  return svg("svg.icon", { viewBox: "0 0 20 20", "aria-hidden": true }, svg("path", { d: ICONS[name] }));
}

export function iconButton(name, label, onclick, attributes = {}) {
  return el("button.quiet.square", { title: label, "aria-label": label, onclick, ...attributes }, icon(name));
}

/** One of a row of buttons that are gone through in order. */
export const stepButton = (isCurrent, attributes, label) =>
  el("button", { "aria-current": isCurrent ? "step" : null, ...attributes }, label);

/** A drop-down list. Options are `{ value, label }`. */
export const dropDown = (options, attributes) =>
  el("select", attributes, options.map(({ value, label }) => el("option", { value }, label)));

/** A drop-down list with its caption. */
export function select(label, options, value, chosen, name = null) {
  const onchange = ({ target }) => chosen(target.value);
  return el("label.field", el("span", label), dropDown(options, { value, onchange, name }));
}

export function tick(label, checked, toggled) {
  const onchange = ({ target }) => toggled(target.checked);
  return el("label.tick", el("input", { type: "checkbox", checked, onchange }), label);
}

/** Buttons of which one is pressed. */
export function segmented(options, pressed, chosen, attributes = {}) {
  const button = ({ value, label }) =>
    el("button", { "aria-pressed": value === pressed, onclick: () => chosen(value), ...attributes }, label);
  return el("div.segmented", options.map(button));
}

/** Makes a parent's children like new ones, keeping the elements that stay, and so the focus and the caret.
 * What is being typed is left alone, unless `overwrite` is set. */
export function patch(parent, children, overwrite = false) {
  const wanted = nodes([children]).map((child) => (child instanceof Node ? child : new Text(child)));
  const spare = [...parent.childNodes];
  const kept = wanted.map((node) => {
    const index = spare.findIndex(
      (old) => old.nodeName === node.nodeName && old.dataset?.key === node.dataset?.key,
    );
    return index < 0 ? node : update(spare.splice(index, 1)[0], node, overwrite);
  });
  for (const old of spare) old.remove();
  kept.forEach((node, index) => {
    if (parent.childNodes[index] !== node) parent.insertBefore(node, parent.childNodes[index] ?? null);
  });
}

function update(old, node, overwrite) {
  if (old instanceof Text) {
    if (old.data !== node.data) old.data = node.data;
    return old;
  }
  const { value, checked } = node;
  for (const name of old.getAttributeNames()) if (!node.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of node.attributes)
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  for (const type of HANDLED_EVENTS) old[`on${type}`] = node[`on${type}`];
  patch(old, [...node.childNodes], overwrite);
  const typing = old.matches("input:focus") && !overwrite;
  if (old.matches("input, select") && !typing && old.value !== value) old.value = value;
  if (old.type === "checkbox") old.checked = checked;
  return old;
}
