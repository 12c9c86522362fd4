// The matrix is one stop of the Tab key. group.js moves between its cells, and this adds the members' names.
(() => {
  "use strict";

  const cells = ".matrix tbody .who a, .matrix .verdict";

  function stopAt(current) {
    for (const cell of document.querySelectorAll(cells)) cell.tabIndex = cell === current ? 0 : -1;
  }

  function prepare() {
    document.querySelector(".matrix")?.parentElement.removeAttribute("tabindex");
    document.getElementById("skip-matrix")?.remove();
    stopAt(document.activeElement.matches(cells) ? document.activeElement : document.querySelector(".matrix .verdict"));
  }

  document.addEventListener("focusin", (event) => { if (event.target.matches(cells)) stopAt(event.target); });
  document.addEventListener("keydown", (event) => {
    if (event.altKey || event.metaKey || !event.target.matches(cells)) return;
    const row = event.target.closest("tr"), column = event.target.closest("td, th").cellIndex;
    const name = (tr) => tr?.querySelector(".who a");
    const moves = { Home: name(row), End: row.lastElementChild.querySelector(".verdict") };
    if (column === 1) moves.ArrowLeft = name(row);
    if (column === 0) {
      moves.ArrowRight = row.querySelector(".verdict");
      moves.ArrowUp = name(row.previousElementSibling);
      moves.ArrowDown = name(row.nextElementSibling);
    }
    if (!(event.key in moves)) return;
    moves[event.key]?.focus();
    event.preventDefault();
  });
  document.addEventListener("live-update", prepare);
  prepare();
})();
