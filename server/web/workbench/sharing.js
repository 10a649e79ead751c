// The buttons that take an answer out of the page.
/** @import { Answer } from "./types.js" */
/** @import { Client } from "./client.js" */
import { button, find, part } from "./dom.js";
import { copy, curlCommand, fragmentOf, save } from "./share.js";
import { showError } from "./status.js";

export class Sharing {
  /** @type {Answer | undefined} */
  answer;
  box = find("copied", HTMLTextAreaElement);

  /**
   * @param {Client} client
   * @param {() => string[]} compared
   */
  constructor(client, compared) {
    this.client = client;
    /** @type {(text: string, act: (answer: Answer) => Promise<string | void>) => HTMLElement} */
    const action = (text, act) =>
      button(text, async () => {
        const said = this.answer && (await act(this.answer).catch((error) => showError(error)));
        part("about-copy").textContent = said ?? "";
      });
    this.ofEigensystems = ["csv", "npz"].map((format) => action(`Save .${format}`, (a) => this.download(a, format)));
    part("buttons").prepend(
      action("Copy as curl", ({ path, fields }) =>
        copy(curlCommand(new URL(path, client.base), fields, client.key !== ""), this.box),
      ),
      action("Copy link", async ({ setup }) => {
        const fragment = fragmentOf({ ...setup, compare: compared() });
        this.box.hidden = true;
        return fragment ? copy(new URL(fragment, location.href).href, this.box) : "A link cannot hold a file.";
      }),
      action("Save .json", async ({ result, reduced, counts }) => {
        const name = result ? "eigensystem" : reduced ? "reduction" : "analysis";
        save(new Blob([JSON.stringify({ ...(result ?? reduced ?? counts), event: undefined })]), `${name}.json`);
      }),
      ...this.ofEigensystems,
    );
  }

  /**
   * @param {Answer} answer
   * @param {string} format
   */
  async download({ path, fields, result }, format) {
    const again = { ...fields, method: result?.method, trace: "none", format };
    save(await (await this.client.send(path, { fields: again, accept: "*/*" })).blob(), `eigensystem.${format}`);
  }

  /** @param {Answer} [answer] */
  show(answer) {
    this.answer = answer;
    this.box.hidden = true;
    part("about-copy").textContent = "";
    part("actions").hidden = !answer;
    for (const control of this.ofEigensystems) control.hidden = !answer?.result;
  }
}
