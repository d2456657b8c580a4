// Hands out tables and figures. A table's values are those that its rows carry, and not the words that they show.

// A spreadsheet runs a text that starts so, even inside quotes. A number is left as it is.
const inert = value => typeof value === "string" ? value.replace(/^[=+\-@\t\r]/, "'$&") : value;

// The headings, and the rows that the filter keeps, in their order on the screen.
function valuesOf(frame) {
  const rows = dataRows(frame).filter(row => !row.hidden).map(row => row.dataset.values);
  return [frame.dataset.columns, ...rows].map(line => JSON.parse(line).map(inert));
}

function delimited(rows, separator) {
  const field = value => typeof value === "string" ? `"${value.replaceAll('"', '""')}"` : value ?? "";
  return rows.map(row => row.map(field).join(separator) + "\r\n").join("");
}

// Pasted from this, "3-5" and "0012" stay text in Excel and LibreOffice, and Word gets a table.
function asHtml(rows) {
  const table = document.createElement("table");
  for (const row of rows) {
    const line = table.insertRow();
    for (const value of row) {
      const cell = add(line, "td", {textContent: value ?? ""});
      if (typeof value !== "string") continue;
      cell.setAttribute("style", 'mso-number-format:"\\@"');
      cell.setAttribute("sdnum", "1033;0;@");
    }
  }
  return `<meta charset="utf-8">${table.outerHTML}`;
}

// The newer navigator.clipboard is missing from a page that is served without HTTPS.
function copy(contentByType) {
  const fill = event => {
    for (const [type, content] of Object.entries(contentByType)) event.clipboardData.setData(type, content);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  const isCopied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  return isCopied;
}

function download(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// A row of buttons. An action may return words, which then stand beside them.
function addButtons(parent, actions) {
  const bar = add(parent, "div", {className: "saving screen"}), status = document.createElement("span");
  for (const [textContent, action] of Object.entries(actions)) {
    add(bar, "button", {type: "button", className: "button", textContent, onclick: async () => status.textContent = await action() ?? ""});
  }
  bar.appendChild(status).setAttribute("role", "status");
  return bar;
}

const NOT_COPIED = "This browser does not allow copying.";

function addTableSaving(frame) {
  addButtons(frame, {
    "Copy"() {
      const rows = valuesOf(frame);
      return copy({"text/plain": delimited(rows, "\t"), "text/html": asHtml(rows)}) ? `Copied ${counted(rows.length - 1, "row")}.` : NOT_COPIED;
    },
    "Download CSV"() {
      const rows = valuesOf(frame);
      // Excel needs the first character to read accents.
      download(new Blob(["\ufeff", delimited(rows, ",")], {type: "text/csv"}), `${frame.dataset.name}.csv`);
      return `Saved ${counted(rows.length - 1, "row")}.`;
    },
  });
}

function addFigureSaving(figure) {
  const svgBytes = () => {
    const image = figure.querySelector("img");
    if (image) return Uint8Array.from(atob(image.src.split(",")[1]), letter => letter.charCodeAt(0));
    return new TextEncoder().encode(new XMLSerializer().serializeToString(figure.querySelector("svg")));
  };
  return addButtons(figure, {
    "Save SVG": () => download(new Blob([svgBytes()], {type: "image/svg+xml"}), `${figure.dataset.name}.svg`),
    async "Save PNG"() {
      const image = Object.assign(new Image(), {src: "data:image/svg+xml," + encodeURIComponent(new TextDecoder().decode(svgBytes()))});
      await image.decode();
      // About 300 dots to the inch.
      const canvas = Object.assign(document.createElement("canvas"), {width: 3 * image.width, height: 3 * image.height});
      const context = Object.assign(canvas.getContext("2d"), {fillStyle: "white"});
      context.fillRect(0, 0, canvas.width, canvas.height);
      context.drawImage(image, 0, 0, canvas.width, canvas.height);
      canvas.toBlob(blob => download(blob, `${figure.dataset.name}.png`));
    },
  });
}
