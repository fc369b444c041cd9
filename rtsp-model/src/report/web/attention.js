// The top of the page: the figures that matter most, and what to look into.

const ITEMS_SHOWN = 5;

function attention({ figures, objective, notices }, openCourse) {
  const tile = ({ value, label, is_alarming }) =>
    html(`li.tile.${is_alarming ? "alarming" : ""}`, html("strong", value), html("span", label));
  const counts = figures.map((figure) => ({ ...figure, value: number(figure.value) }));
  const tiles = objective.value == null ? counts : [...counts, quality(objective)];
  return [
    html("ul.tiles", tiles.map(tile)),
    html("div.notices", notices.map((each) => notice(each, openCourse))),
  ];
}

function quality({ name, value, bound, is_optimal }) {
  const what = `${name} ${number(value)}`;
  if (bound == null) return { value: number(value), label: `${name}; only the stream of its search says how near to optimal` };
  if (is_optimal) return { value: "Optimal", label: `${what}, proved to be the best` };
  // As on the command line: a share of the smaller figure, rounded up so that only a proof shows 0.
  const base = Math.max(Math.min(Math.abs(value), Math.abs(bound)), 1);
  const gap = Math.max(Math.ceil((10_000 * Math.abs(value - bound)) / base), 1) / 100;
  const label = `of the best: ${what}, and none is ${bound < value ? "below" : "above"} ${number(bound)}`;
  // Beside a bound near zero, a percentage says little.
  return { value: `Within ${gap > 100 ? number(Math.abs(value - bound)) : `${number(gap)}%`}`, label };
}

function notice({ heading, items }, openCourse) {
  const row = ({ course, subject, text, details }) => {
    const open = openCourse(course);
    return html(
      "li",
      subject ? [open ? link(subject, open) : html("strong", subject), " "] : null,
      text,
      details.length > 0 && html("ul.reasons", details.map((detail) => html("li", detail))),
    );
  };
  const list = html("ul.items", items.slice(0, ITEMS_SHOWN).map(row));
  const showAll = () => {
    for (const item of items.slice(list.children.length)) list.append(row(item));
    more.remove();
  };
  const more = button(`Show all ${number(items.length)}`, () => {
    showAll();
    // The button had the focus, which must not be lost with it.
    list.children[ITEMS_SHOWN].tabIndex = -1;
    list.children[ITEMS_SHOWN].focus({ preventScroll: true });
  });
  // Paper has no buttons, and a list of patients to call must be whole.
  addEventListener("beforeprint", showAll);
  const badge = html("span.badge", number(items.length));
  return html("article.card", html("h3", heading, " ", badge), list, items.length > ITEMS_SHOWN && more);
}
