// Whether rows, columns and eigenvalues are numbered from 0, as the API has them, or from 1, as textbooks do.

const KEY = "number-from-one";
let first = localStorage.getItem(KEY) ? 1 : 0;

/** @param {number} index */
export const numbered = (index) => index + first;

/** @param {boolean} fromOne */
export function setNumbering(fromOne) {
  first = Number(fromOne);
  localStorage.setItem(KEY, fromOne ? "yes" : "");
}

/**
 * The server's words keep its numbering, so they say which that is where the page has another.
 * @param {string} message
 */
export function withItsNumbering(message) {
  return first && /\b(eigenvalue|row|column|entry)s? \(?\d/i.test(message) ? `${message} (Numbered from 0.)` : message;
}
