// Which dropped file is which part of a model: by its name, or else by asking.
import { find, html, part } from "./dom.js";

/** @typedef {"K" | "C" | "M" | "mesh" | "unknowns"} Role */

/** In the order in which they are tried. @type {[Role, RegExp][]} */
const SIGNS = [
  ["unknowns", /\.dof$/],
  ["mesh", /\.(inp|xyz)$|node|coord|mesh/],
  ["K", /\.sti$|stif|bcsstk|(^| )(k|a|k ?(aa|gg|ff|mat)\w*)( |\.|$)/],
  ["M", /\.mas$|mass|bcsstm|(^| )(m|b|m ?(aa|gg|ff|mat)\w*)( |\.|$)/],
  ["C", /damp|visc|(^| )(c|d|[bc] ?(aa|gg|ff|mat)\w*)( |\.|$)/],
];

/** @type {[Role, string][]} */
const TITLES = [
  ["K", "stiffness K, or A"],
  ["M", "mass M, or B"],
  ["C", "damping C"],
  ["mesh", "node coordinates"],
  ["unknowns", "names of the unknowns"],
];

/**
 * A name that fits two matrices, as that of "a mass.csv" would, goes by its longer word.
 * @param {string} name
 */
function roleOf(name) {
  const [stem, ...endings] = name.split(".");
  const words = stem.replace(/([a-z])([A-Z])/g, "$1 $2").replace(/[\W\d_]+/g, " ");
  const text = [words.trim(), ...endings].join(".").toLowerCase();
  const fits = SIGNS.map(([role, sign]) => ({ role, length: text.match(sign)?.[0].trim().length ?? 0 }));
  const [best, next] = fits.toSorted((a, b) => b.length - a.length);
  return best.length > next.length ? best.role : undefined;
}

/** @param {File} file */
export const isMatrix = ({ name }) => !["mesh", "unknowns"].includes(roleOf(name) ?? "");

/**
 * Whether the names are those of a structure's matrices, and not just A and B.
 * @param {File[]} files
 */
export const soundLikeAStructure = (files) => files.some(({ name }) => roleOf(name) && !/^[ab](\W|\d|_)/i.test(name));

/** @param {(Role | undefined)[]} roles */
const isWhole = (roles) => new Set(roles).size === roles.length && roles.includes("K") && roles.includes("M");

/**
 * @param {File[]} files
 * @param {(Role | undefined)[]} guesses
 * @returns {Promise<Role[] | undefined>}
 */
function ask(files, guesses) {
  const dialog = find("roles", HTMLDialogElement);
  const spare = TITLES.map(([role]) => role).filter((role) => !guesses.includes(role));
  const selects = files.map((_, k) => {
    const select = html("select", {}, ...TITLES.map(([role, title]) => new Option(title, role)));
    select.value = (guesses.indexOf(guesses[k]) === k && guesses[k]) || (spare.shift() ?? "C");
    return select;
  });
  const chosen = () => selects.map(({ value }) => /** @type {Role} */ (value));
  const check = () => part("use-roles").toggleAttribute("disabled", !isWhole(chosen()));
  part("files").replaceChildren(...files.map(({ name }, k) => html("label", {}, html("span", {}, name), selects[k])));
  dialog.oninput = check;
  dialog.returnValue = "";
  check();
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue ? chosen() : undefined)));
}

/**
 * Nothing, if the user cancels.
 * @param {File[]} files With two or three matrices among them.
 * @returns {Promise<Partial<Record<Role, File>> | undefined>}
 */
export async function castFiles(files) {
  const guesses = files.map(({ name }) => roleOf(name));
  const roles = isWhole(guesses) && !guesses.includes(undefined) ? guesses : await ask(files, guesses);
  return roles && Object.fromEntries(roles.map((role, k) => [role, files[k]]));
}

/**
 * @param {File[]} files
 * @param {Role} role
 */
export const fileFor = (files, role) => files.find(({ name }) => roleOf(name) === role);
