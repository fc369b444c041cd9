// Building elements. Strings only ever become text nodes, so no name from the input can become markup.

/** A maker of elements: `("p.note", {title, onclick, style}, ...children)`. The attributes may be left out. */
const maker = (namespace) => (selector, ...children) => {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElementNS(namespace, tag);
  if (classes.length) node.classList.add(...classes.filter(Boolean));
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "style") Object.entries(value).forEach((entry) => node.style.setProperty(...entry));
    else if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) node.setAttribute(name, value);
  }
  return fill(node, children);
};

const html = maker("http://www.w3.org/1999/xhtml");
const svg = maker("http://www.w3.org/2000/svg");

/** Replaces the children of `node`. Lists are flattened, and `null` and `false` left out. */
function fill(node, ...children) {
  node.replaceChildren();
  for (const child of children.flat(Infinity)) if (child != null && child !== false) node.append(child);
  return node;
}

const button = (label, onclick, attributes) => html("button.plain", { onclick, ...attributes }, label);
const link = (label, onclick) => html("button.link", { onclick }, label);
const legend = (entries) =>
  html("ul.legend", entries.map(([style, mark, text]) => html("li", html(`span.swatch.${style}`, mark), text)));

/** A table. Its class says which columns hold numbers. */
function table(selector, columns, rows) {
  const head = html("tr", columns.map((column) => html("th", { scope: "col" }, column)));
  const body = rows.map((row) => html("tr", row.map((cell) => html("td", cell))));
  return html(selector, html("thead", head), html("tbody", body));
}

const HORIZONTAL = { ArrowLeft: -1, ArrowRight: 1 };
const VERTICAL = { ArrowUp: -1, ArrowDown: 1 };

/**
 * Makes lanes of `{node, at}` one stop for the Tab key. The keys in `along` step through a lane, and the
 * other two arrows cross to the stop of the next lane whose `at` is nearest.
 */
function walkable(root, lanes, along, first) {
  const across = along === HORIZONTAL ? VERTICAL : HORIZONTAL;
  lanes = lanes.filter((lane) => lane.length);
  let current = first ?? lanes[0]?.[0].node;
  for (const { node } of lanes.flat()) node.tabIndex = node === current ? 0 : -1;

  root.addEventListener("focusin", ({ target }) => {
    if (target.tabIndex !== -1) return;
    current.tabIndex = -1;
    current = target;
    current.tabIndex = 0;
  });
  root.addEventListener("keydown", (event) => {
    const { key, target, altKey, metaKey } = event;
    const lane = lanes.find((stops) => stops.some(({ node }) => node === target));
    if (!lane || altKey || metaKey) return;
    const index = lane.findIndex(({ node }) => node === target);
    const distance = ({ at }) => Math.abs(at - lane[index].at);
    let next;
    if (key in along) next = lane[index + along[key]];
    else if (key in across) next = least(lanes[lanes.indexOf(lane) + across[key]] ?? [], distance);
    else if (key === "Home" || key === "End") next = lane.at(key === "Home" ? 0 : -1);
    else return;
    event.preventDefault();
    next?.node.focus();
  });
  return root;
}
