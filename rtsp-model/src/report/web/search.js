// The search box, for any entries `{keys, label, detail, open}`.

const RESULTS_SHOWN = 8;

/** Letters whose stroke is no accent to Unicode. */
const STROKED = { ł: "l", ø: "o", đ: "d", ħ: "h", ı: "i", ß: "ss" };

/** Case and accents do not count. */
function folded(text) {
  const bare = text.normalize("NFD").replace(/\p{Mark}/gu, "").toLowerCase();
  return bare.replace(/[łøđħıß]/g, (letter) => STROKED[letter]).trim();
}

/** Whole keys first, then those that begin with the query, then those that hold it. */
function matches(entries, query) {
  const tests = [(key) => key === query, (key) => key.startsWith(query), (key) => key.includes(query)];
  const keysOf = (entry) => (entry.folded ??= entry.keys.map(folded));
  return [...new Set(tests.flatMap((test) => entries.filter((entry) => keysOf(entry).some(test))))];
}

function search(prompt, entries) {
  const list = html("ul", { id: "results", role: "listbox", "aria-label": "Matches" });
  const status = html("p.note", { role: "status" });
  // The focus stays in the box, or its loss would close the list under the pointer.
  const popup = html("div.results", { hidden: true, onmousedown: (event) => event.preventDefault() }, list, status);
  let [found, active] = [[], 0];

  const setOpen = (isOpen) => {
    popup.hidden = !isOpen;
    input.ariaExpanded = isOpen;
  };
  const choose = (entry) => {
    setOpen(false);
    entry.open();
  };
  const draw = () => {
    const option = (entry, index) =>
      html(
        "li",
        { id: `result-${index}`, role: "option", "aria-selected": `${index === active}`, onclick: () => choose(entry) },
        html("strong", entry.label),
        html("small", entry.detail),
      );
    fill(list, found.map(option));
    input.setAttribute("aria-activedescendant", found.length ? `result-${active}` : "");
  };
  const oninput = () => {
    const query = folded(input.value);
    const all = query ? matches(entries, query) : [];
    [found, active] = [all.slice(0, RESULTS_SHOWN), 0];
    fill(status, all.length ? `${number(found.length)} of ${number(all.length)} shown` : "Nothing matches.");
    setOpen(query !== "");
    draw();
  };
  const onkeydown = (event) => {
    const { key } = event;
    if (key === "Escape") return setOpen(false);
    if (key !== "Enter" && !(key in VERTICAL)) return;
    event.preventDefault();
    if (popup.hidden || !found.length) return oninput();
    if (key === "Enter") return choose(found[active]);
    active = (active + VERTICAL[key] + found.length) % found.length;
    draw();
  };

  const input = html("input", {
    type: "search",
    role: "combobox",
    placeholder: `${prompt} ( / )`,
    autocomplete: "off",
    "aria-label": prompt,
    "aria-controls": "results",
    "aria-expanded": "false",
    oninput,
    onkeydown,
    onclick: oninput,
    onblur: () => setOpen(false),
  });
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === input || document.querySelector("dialog").open) return;
    event.preventDefault();
    input.focus();
    input.select();
  });
  return html("div.search", { role: "search" }, input, popup);
}
