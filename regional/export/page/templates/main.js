// The page's state is its language, theme and place. The address holds it, and all else follows.

class Page {
  constructor(atlas) {
    Object.assign(this, { atlas, place: null, complaint: null, answer: null });
    document.querySelector("main").hidden = false;
    this.map = new MapView(atlas, (xy) => this.pick(xy));
    this.search = new Search(
      atlas,
      (place, remark) => this.go(place, remark),
      (key, blanks, choices = []) => this.go(null, { key, blanks, choices }),
    );
    // So many would hide the colours.
    byId("layers").querySelector("[name=gauges]").checked = atlas.gauges.x.length <= 2000;
    this.listen();
    this.readAddress();
  }

  listen() {
    const click = (id, handle) => byId(id).addEventListener("click", handle);
    for (const button of byId("languages").children) {
      button.addEventListener("click", () => {
        this.speak(button.value);
        this.go(this.place, this.complaint);
      });
    }
    byId("theme").addEventListener("change", () => {
      this.theme = this.atlas.themes[byId("theme").selectedIndex];
      this.showMap();
      this.writeAddress();
    });
    byId("layers").addEventListener("change", () => this.showMap());
    for (const id of ["sheet", "csv"]) {
      const text = () => csvText(this.answer, this.notes(), this.atlas, id === "sheet");
      click(id, () => download(text(), this.answer));
    }
    click("print", () => print());
    click("link", () => this.copyLink());
    click("to-result", () => {
      byId("place").scrollIntoView();
      byId("place").focus();
    });
    addEventListener("hashchange", () => this.readAddress());
    addEventListener("beforeprint", () => this.map.drawForPaper());
    matchMedia("print").addEventListener("change", () => this.map.drawForPaper());
  }

  readAddress() {
    const { themes, towns, lang } = this.atlas;
    const asked = new URLSearchParams(location.hash.slice(1));
    this.theme = themes.find(({ key }) => key === asked.get("theme")) ?? themes[0];
    const spoken = [asked.get("lang"), lang, ...navigator.languages.map((tag) => tag.slice(0, 2))];
    this.speak(spoken.find((each) => each === "pt" || each === "en") ?? "en");
    const text =
      asked.get("town") ?? ["lat", "lon"].map((name) => asked.get(name) ?? "").join("; ");
    const gauge = asked.has("gauge") && this.search.gaugePlace(asked.get("gauge"));
    const place =
      gauge || (asked.has("town") ? towns.find(({ code }) => code === text) : positionOf(text));
    const complaint = text === "; " ? null : { key: "not_found", blanks: { text }, choices: [] };
    byId("query").value = "";
    if (place && inDegrees(place)) this.show(place, this.otherEdition(asked.get("edition")));
    else this.show(null, complaint);
  }

  /** The atlas at an address may be replaced after a link to it was shared. */
  otherEdition(asked) {
    if (!asked || asked === this.atlas.edition_columns.edition) return null;
    return { key: "other_edition", blanks: { asked }, choices: [] };
  }

  /** A new place is a step in the history, so that Back returns to the one before. */
  writeAddress(step = false) {
    const { place } = this;
    const [lat, lon] = [place?.lat, place?.lon].map((degrees) =>
      degrees?.toFixed(8).replace(/\.?0+$/, ""),
    );
    const position = { lat, lon, ...(place?.gauge && { gauge: place.gauge }) };
    const where = !place ? {} : place.name ? { town: place.code } : position;
    const { edition } = this.atlas.edition_columns;
    const state = { ...where, theme: this.theme.key, lang: speech.lang, ...(edition && { edition }) };
    this.address = new URL(`#${new URLSearchParams(state)}`, location.href).href;
    try {
      const moved = step && this.address !== location.href;
      history[moved ? "pushState" : "replaceState"](null, "", this.address);
    } catch {
      // A sandboxed frame may not change its address. The link that is copied is right even so.
    }
  }

  async copyLink() {
    this.writeAddress();
    const field = Object.assign(byId("address"), { hidden: false, value: this.address });
    field.select();
    const said = location.protocol === "file:" ? [say("local_link")] : [];
    try {
      await navigator.clipboard.writeText(this.address);
      said.unshift(say("copied"));
    } catch {
      field.focus(); // to be copied by hand
    }
    byId("copied").textContent = said.join(" ");
    byId("copied").classList.toggle("alert", location.protocol === "file:");
    byId("actions").scrollIntoView({ block: "nearest" });
  }

  speak(lang) {
    const { words, themes, accuracy, region, projection } = this.atlas;
    Object.assign(speech, { lang, words: words[lang] });
    document.documentElement.lang = lang === "pt" ? "pt-BR" : lang;
    document.title = say("title");
    for (const node of document.querySelectorAll("[data-say]"))
      node.textContent = say(node.dataset.say);
    for (const node of document.querySelectorAll("[data-label]")) {
      node.setAttribute("aria-label", say(node.dataset.label));
      if (node.matches("button")) node.title = say(node.dataset.label);
    }
    for (const button of byId("languages").children)
      button.setAttribute("aria-pressed", button.value === lang);
    byId("theme").replaceChildren(
      ...themes.map(({ key }) => new Option(speech.words.themes[key].short, key)),
    );
    const error = significant(Math.max(100 * accuracy.worst, 0.001), 2);
    byId("checked").textContent = say("checked", { places: accuracy.places, error });

    const [lon, lat] = projection.lonlat(
      [0, 1].map((axis) => (region.box[axis] + region.box[axis + 2]) / 2),
    );
    const [north, south, east, west] = say("hemispheres");
    const examples = [
      `${number(lat, 2)}; ${number(lon, 2)}`,
      `${sexagesimal(+lat.toFixed(2), [north, south])} ${sexagesimal(+lon.toFixed(2), [east, west])}`,
    ].map((text) => element("b", {}, text));
    byId("hint").replaceChildren(say("search_hint"), examples[0], say("or"), examples[1]);
  }

  /** A click is rounded to what the page shows, so that typing it gives the same answer. */
  pick(xy) {
    const lonlat = this.atlas.projection.lonlat(xy);
    byId("query").value = "";
    if (!lonlat)
      return this.go(null, {
        key: "off_map",
        blanks: { region: speech.words.region },
        choices: [],
      });
    const [lon, lat] = lonlat.map((degrees) =>
      Number(degrees.toFixed(this.map.view.scale > 0.05 ? 5 : 4)),
    );
    this.go({ lon, lat });
  }

  go(place, complaint = null) {
    const moved = place !== this.place;
    this.show(place, complaint);
    this.writeAddress(moved);
    if (byId("message").hasChildNodes()) byId("message").scrollIntoView({ block: "nearest" });
  }

  /** No earlier answer stays in sight beside a refusal. */
  show(place, complaint) {
    const moved = place !== this.place;
    const found = place && this.atlas.answer(place);
    const answer = found?.design ? found : null;
    Object.assign(this, { place, complaint, answer });
    this.showMessage(found, complaint);
    document.querySelector("main").classList.toggle("answered", Boolean(answer));
    byId("welcome").hidden = Boolean(answer);
    for (const id of ["result", "reproduce", "to-result"]) byId(id).hidden = !answer;
    showList("notes", this.notes());
    byId("status").textContent = answer
      ? [`${placeName(answer)}: ${equationText(answer.design.fields)}.`, ...answer.warnings].join(
          " ",
        )
      : "";
    if (answer) {
      showResult(answer, this.atlas.approximate_basins);
      byId("to-result").textContent = `${say("see_result")} ↓`;
      if (moved) this.map.reveal(answer.xy);
      if (moved) byId("panel").scrollTop = 0;
    }
    this.showMap();
  }

  showMessage(found, complaint) {
    const button = (text, handle) => {
      const made = element("button", { type: "button" }, text);
      made.addEventListener("click", () => {
        handle();
        byId("place").focus({ preventScroll: true });
      });
      return made;
    };
    const parts = [];
    if (found?.refusal) parts.push(found.refusal);
    if (found?.meant)
      parts.push(
        button(say("go_there", { position: positionText(found.meant) }), () => {
          byId("query").value = "";
          this.go(found.meant);
        }),
      );
    if (complaint) {
      parts.push(say(complaint.key, complaint.blanks));
      parts.push(
        ...complaint.choices
          .slice(0, 5)
          .map((entry) => button(`${entry.label} (${kindOf(entry)})`, () => this.search.take(entry))),
      );
    }
    byId("message").replaceChildren(...parts);
  }

  notes() {
    return [...speech.words.notes, ...(this.answer?.basin ? speech.words.basin_notes : [])];
  }

  showMap() {
    const { theme, atlas } = this;
    const words = speech.words.themes[theme.key];
    const layers = {};
    for (const box of byId("layers").querySelectorAll("input")) {
      layers[box.name] = box.checked;
      box.parentNode.hidden = (atlas[box.name]?.shapes ?? atlas[box.name])?.length === 0;
    }
    const coarse = theme.bands?.cell_m > atlas.drawn_cell_m;
    const generalised = coarse
      ? say("generalised", { km: significant(theme.bands.cell_m / 1000, 2) })
      : "";
    byId("theme").value = theme.key;
    byId("theme-title").textContent = words.title;
    byId("theme-title").classList.toggle("whole", words.title !== words.short);
    byId("theme-note").textContent = `${words.note} ${generalised}`.trim();
    byId("address").hidden = true;
    byId("copied").textContent = "";
    showLegend(theme, words);
    this.map.show({ theme, layers, levels: words.levels, marker: this.answer?.xy });
  }
}

async function inflated(name) {
  const text = atob(byId(`data-${name}`).textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
}

async function start() {
  const [data, fit] = await Promise.all(
    ["atlas", "fit"].map(async (name) => (await inflated(name)).json()),
  );
  const lattice = fit.lattice && new Uint8Array(await (await inflated("lattice")).arrayBuffer());
  const page = new Page(new Atlas(data, fit, lattice));
  requestAnimationFrame(() => (document.body.dataset.ready = "true"));
  return page;
}

const started = start().catch((error) => {
  byId("failed").hidden = false;
  document.querySelector("main").hidden = true;
  throw error;
});
