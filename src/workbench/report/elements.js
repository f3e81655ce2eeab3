// What all pages use. The scripts of a page are joined into one.
// @ts-check
"use strict";

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} tag
 * @param {string} style
 * @param {string} text
 */
function make(tag, style, text) {
  return Object.assign(document.createElement(tag), { className: style, textContent: text });
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function shape(tag, attributes, text = "") {
  const made = document.createElementNS(document.querySelector("svg")?.namespaceURI ?? "", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  return Object.assign(made, { textContent: text });
}
