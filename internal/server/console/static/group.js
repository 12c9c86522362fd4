// The listeners are on the document, since a live page replaces its content.

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-line]");
  if (!link) return;
  event.preventDefault();
  const area = document.getElementById("xml");
  const lines = area.value.split("\n");
  const index = Math.min(Number(link.dataset.line), lines.length) - 1;
  const start = lines.slice(0, index).reduce((sum, line) => sum + line.length + 1, 0);
  area.focus();
  area.setSelectionRange(start, start + lines[index].length);
  area.scrollTop = (area.scrollHeight * index) / lines.length - area.clientHeight / 2;
});

// The arrow keys move between the cells of the matrix.
document.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] }[event.key];
  if (!step || event.altKey || event.metaKey || !event.target.matches(".matrix .verdict")) return;
  const cell = event.target.closest("td");
  const row = cell.closest("tbody").rows[cell.parentElement.sectionRowIndex + step[0]];
  row?.cells[cell.cellIndex + step[1]]?.querySelector(".verdict")?.focus();
  event.preventDefault();
});

// The box in a list's heading ticks every row.
document.addEventListener("change", (event) => {
  if (!event.target.matches("[data-select-all]")) return;
  for (const box of event.target.closest("table").querySelectorAll("td.select input")) box.checked = event.target.checked;
});
