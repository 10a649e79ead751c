// The search box: it leaves the cards, and within them the rows, that have all of its words.
import { find, part } from "./dom.js";
import { counted } from "./numbers.js";

/** @param {string} query */
function filter(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  /** @param {Element | null} element */
  const fits = (element) => words.every((word) => element?.textContent?.toLowerCase().includes(word));
  const cards = [...document.querySelectorAll("details")];
  for (const card of cards) {
    const rows = [...card.querySelectorAll("tbody tr")];
    const isNamed = fits(card.querySelector("h3"));
    const byRows = !isNamed && rows.some(fits);
    card.hidden = !isNamed && !byRows && ![...card.querySelectorAll("summary, .contents > p")].some(fits);
    card.open = words.length > 0;
    for (const row of rows) row.toggleAttribute("hidden", byRows && !fits(row));
    card.querySelector(".trial")?.toggleAttribute("hidden", byRows);
    document.querySelector(`nav li:has([href="#${card.id}"])`)?.toggleAttribute("hidden", card.hidden);
  }
  part("introduction").hidden = words.length > 0;
  part("found").textContent = words.length ? counted(cards.filter((card) => !card.hidden).length, "result") : "";
}

/** Returns a function that empties it. */
export function enableSearch() {
  const box = find("search", HTMLInputElement);
  box.addEventListener("input", () => {
    filter(box.value);
    scrollTo(0, 0);
  });
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || document.activeElement?.matches("input, textarea")) return;
    event.preventDefault();
    box.focus();
  });
  return () => filter((box.value = ""));
}
