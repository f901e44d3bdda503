// Elements are built and never parsed, so a name is always text.

// The page's own drawing lends its namespace, since the file must hold no address.
const template = document.createElement("template");
template.innerHTML = "<svg></svg>";
const SVG = template.content.firstChild.namespaceURI;

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children) element.append(child);
  return element;
}

export const byId = (id) => document.getElementById(id);

export function html(tag, attributes = {}, children = []) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, children = []) {
  return filled(document.createElementNS(SVG, tag), attributes, children);
}

/** A table, whose first `texts` columns are set to the left. */
export function table(headings, rows, texts = 1) {
  const line = (tag, cells) =>
    html(
      "tr",
      {},
      cells.map((cell, k) => html(tag, k < texts ? { class: "text" } : {}, [cell])),
    );
  const body = html(
    "tbody",
    {},
    rows.map((cells) => line("td", cells)),
  );
  return html("table", {}, [html("thead", {}, [line("th", headings)]), body]);
}
