// The search box: towns, gauges and coordinates, with suggestions as one types.

const STATE = /[\s,/(-]+(RS|Rio Grande do Sul)\b\)?(,?\s*\d{5}-?\d{3})?([\s,-]+Bra[sz]il)?\s*$/i;

function kindOf(entry) {
  return say(entry.town ? "town" : "gauge");
}

class Search {
  /** `choose` is given a place and perhaps a remark; `complain`, the key of a text and its blanks. */
  constructor(atlas, choose, complain) {
    Object.assign(this, { atlas, choose, complain, shown: [], active: -1, entries: null });
    [this.input, this.list] = [byId("query"), byId("suggestions")];
    this.input.addEventListener("input", () => this.suggest(this.matches(this.input.value)));
    this.input.addEventListener("keydown", (event) => this.onKey(event));
    this.input.addEventListener("blur", () => this.suggest([]));
    // The box keeps the focus, or the list would close before the click.
    this.list.addEventListener("mousedown", (event) => event.preventDefault());
    byId("finder").addEventListener("submit", (event) => {
      event.preventDefault();
      this.submit();
    });
  }

  /** Towns before gauges, each with the folded texts that name it. */
  all() {
    const { towns, gauges } = this.atlas;
    return (this.entries ??= [
      ...towns
        .map((town) => ({
          label: town.name,
          keys: [folded(town.name), town.code],
          place: town,
          town: true,
        }))
        .sort((first, second) => first.label.localeCompare(second.label, "pt")),
      ...gauges.code.map((code, index) => ({
        label: this.atlas.gaugeLabel(index),
        keys: [gauges.name[index], code, this.atlas.gaugeLabel(index)].map(folded),
        place: this.gaugePlace(code),
      })),
    ]);
  }

  gaugePlace(code) {
    const { gauges } = this.atlas;
    const index = (this.byCode ??= new Map(gauges.code.map((each, n) => [each, n]))).get(code);
    if (index === undefined) return null;
    const label = this.atlas.gaugeLabel(index);
    return { lon: gauges.lon[index], lat: gauges.lat[index], gauge: code, label };
  }

  static key(text) {
    return folded(text.replace(STATE, ""));
  }

  /** The town of a postal address, which stands just before the state. */
  townOf(text) {
    const last = STATE.test(text) && folded(text.replace(STATE, "").split(/,| - /).at(-1));
    return this.all().find(({ town, keys }) => town && keys[0] === last);
  }

  matches(text) {
    const typed = Search.key(text);
    if (!typed || (looksLikeCoordinates(text) && /[\s,.;°]/.test(text.trim()))) return [];
    const tests = [
      (key) => key === typed,
      (key) => key.startsWith(typed),
      (key) => key.includes(typed),
    ];
    return [
      ...new Set(tests.flatMap((test) => this.all().filter(({ keys }) => keys.some(test)))),
    ].slice(0, 8);
  }

  /** Towns that are a few letters from what was typed. */
  similar(text) {
    const typed = Search.key(text).slice(0, 60);
    const edits = (key) => {
      let row = [...Array(typed.length + 1).keys()];
      for (const letter of key) {
        const next = [row[0] + 1];
        for (let i = 0; i < typed.length; i++) {
          next.push(Math.min(next[i] + 1, row[i + 1] + 1, row[i] + (typed[i] !== letter)));
        }
        row = next;
      }
      return row[typed.length];
    };
    const scored = this.all().flatMap((entry) =>
      entry.town ? [[edits(entry.keys[0]), entry]] : [],
    );
    const close = scored
      .filter(([count]) => count <= 0.3 * typed.length)
      .sort((a, b) => a[0] - b[0]);
    return close.slice(0, 3).map(([, entry]) => entry);
  }

  suggest(entries) {
    this.shown = entries;
    this.list.replaceChildren(
      ...entries.map((entry, index) => {
        const kind = element("span", { class: "small" }, ` (${kindOf(entry)})`);
        const option = element("li", { role: "option", id: `option-${index}` }, entry.label, kind);
        option.addEventListener("click", () => this.take(entry));
        return option;
      }),
    );
    this.list.hidden = !entries.length;
    this.input.setAttribute("aria-expanded", !this.list.hidden);
    this.highlight(-1);
  }

  highlight(active) {
    this.active = active;
    [...this.list.children].forEach((option, index) =>
      option.setAttribute("aria-selected", index === active),
    );
    if (active < 0) return this.input.removeAttribute("aria-activedescendant");
    this.input.setAttribute("aria-activedescendant", `option-${active}`);
    this.list.children[active].scrollIntoView({ block: "nearest" });
  }

  onKey(event) {
    if (event.key === "Escape") this.suggest([]);
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    if (!this.shown.length) this.suggest(this.matches(this.input.value));
    const count = this.shown.length;
    if (count)
      this.highlight(
        (event.key === "ArrowDown" ? this.active + 1 : Math.max(this.active, 0) + count - 1) %
          count,
      );
  }

  take(entry, remark = null) {
    this.input.value = entry.label;
    this.suggest([]);
    this.choose(entry.place, remark);
  }

  /** Nothing is guessed: a name must be whole, or be chosen from the list. */
  submit() {
    if (this.active >= 0) return this.take(this.shown[this.active]);
    const text = this.input.value.trim();
    if (!text) return this.input.focus();
    const position = positionOf(text) ?? positionWithin(text);
    if (position) {
      this.suggest([]);
      return inDegrees(position) ? this.choose(position) : this.complain("not_degrees", { text });
    }
    const [matches, typed] = [this.matches(text), Search.key(text)];
    const exact = matches.filter(({ keys }) => keys.includes(typed));
    // Most gauges are named after the town beside them, but some after one far away.
    const beside = ({ place }) =>
      Math.hypot(place.lon - exact[0].place.lon, place.lat - exact[0].place.lat) < 0.5;
    if (exact.length === 1) return this.take(exact[0]);
    if (exact[0]?.town && exact.every(beside))
      return this.take(exact[0], { key: "namesake", blanks: {}, choices: exact.slice(1) });
    const town = !exact.length && this.townOf(text);
    if (town) return this.take(town, { key: "address", blanks: {}, choices: [] });
    const near = exact.length ? exact : matches.length ? matches : this.similar(text);
    if (near.length) this.complain(exact.length ? "several" : "not_whole", { text }, near);
    else if (/^https?:/i.test(text)) this.complain("short_link", {});
    else if (looksLikeMetres(text)) this.complain("not_degrees", { text });
    else if ((looksLikeCoordinates(text) && /\D/.test(text)) || /\d\s*[°º]/.test(text))
      this.complain("unreadable", { text });
    else this.complain("not_found", { text });
    this.suggest([]);
  }
}
