"use strict";
// Opens a run when its cell is clicked and, under `watch`, keeps the page up to date.
// All markup comes from olympack's templates, which escape it; this script sets only text by itself.

const byId = (id) => document.getElementById(id);
const isLive = byId("status") !== null;
/** The task, the solution (none for a test alone) and the test's name. */
let chosen = null;
let shownDocument = null;

async function part(address) {
  if (!isLive) return byId(address)?.innerHTML ?? "";
  const response = await fetch(address);
  return response.ok ? response.text() : "";
}

async function choose(element) {
  const table = element.closest("table");
  const column = table.querySelector(`b[data-test="${element.dataset.test}"]`);
  chosen = { task: table.dataset.task, solution: element.closest("tr").dataset.name, test: column.title };
  await showChosen();
  // The panel may have opened over it.
  document.querySelector(".chosen")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

// Names outlast a change to the package, and places do not.
async function showChosen() {
  const wanted = chosen;
  const table = document.querySelector(`table[data-task="${wanted?.task}"]`);
  const column = [...(table?.querySelectorAll("b") ?? [])].find((name) => name.title === wanted.test);
  document.querySelector(".chosen")?.classList.remove("chosen");
  if (!column) {
    byId("panel").hidden = true;
    return;
  }
  const index = column.dataset.test;
  const row = [...table.querySelectorAll("tr[data-name]")].find((row) => row.dataset.name === wanted.solution);
  const cell = row?.querySelector(`i[data-test="${index}"]`);
  (cell ?? column).classList.add("chosen");
  const [run, test] = await Promise.all([
    cell ? part(`run/${wanted.task}/${row.dataset.solution}/${index}`) : "",
    part(`test/${wanted.task}/${index}`),
  ]);
  if (wanted !== chosen) return;
  byId("about").hidden = !cell;
  if (cell) {
    const conditions = cell.dataset.subtask ? ` --subtask ${cell.dataset.subtask}` : "";
    byId("solution").textContent = wanted.solution;
    byId("result").textContent = cell.title;
    byId("result").className = `verdict ${cell.classList[0]}`;
    byId("command").textContent = `${row.dataset.command} ${wanted.test}${conditions}`;
  }
  byId("run").innerHTML = run;
  byId("test").innerHTML = test || "<p>This page does not hold that test.</p>";
  byId("panel").hidden = false;
}

function close() {
  chosen = null;
  showChosen();
}

/** With no name, the audit. */
function showDocument(name) {
  const documents = [...byId("statements").querySelectorAll("section")];
  shownDocument = documents.some((section) => section.dataset.name === name) ? name : null;
  byId("audit").hidden = shownDocument !== null;
  documents.forEach((section) => (section.hidden = section.dataset.name !== shownDocument));
  const tabs = [null, ...documents.map((section) => section.dataset.name)].map((own) => {
    const tab = Object.assign(document.createElement("button"), { textContent: own ?? "audit" });
    tab.setAttribute("aria-pressed", own === shownDocument);
    tab.onclick = () => (close(), showDocument(own));
    return tab;
  });
  byId("tabs").replaceChildren(...tabs);
  byId("tabs").hidden = documents.length === 0;
  fitFrames();
}

function fitFrames() {
  for (const frame of document.querySelectorAll("section:not([hidden]) iframe")) {
    const height = frame.contentDocument?.querySelector("main")?.offsetHeight;
    if (height) frame.style.height = `${height + 4}px`;
  }
}

async function redrawStatements() {
  const [markup, holder] = [await part("statements"), byId("statements")];
  // Keeping its height while the frames load keeps the reader's place.
  holder.style.minHeight = `${holder.offsetHeight}px`;
  holder.innerHTML = markup;
  for (const frame of holder.querySelectorAll("iframe")) {
    frame.onload = () => (fitFrames(), frame.offsetHeight && (holder.style.minHeight = ""));
  }
  if (shownDocument === null) holder.style.minHeight = "";
  showDocument(shownDocument);
}

async function redrawAudit() {
  const [markup, holder] = [await part("audit"), byId("audit")];
  const scrolled = [...holder.querySelectorAll(".scroll")].map((box) => box.scrollLeft);
  holder.innerHTML = markup;
  holder.querySelectorAll(".scroll").forEach((box, index) => (box.scrollLeft = scrolled[index] ?? 0));
  await showChosen();
}

async function follow() {
  let known = {};
  for (;;) {
    try {
      const state = await (await fetch(known.version === undefined ? "state" : `state/${known.version}`)).json();
      byId("status").innerHTML = state.status;
      if (state.statements !== known.statements) await redrawStatements();
      if (state.audit !== known.audit) await redrawAudit();
      document.body.classList.toggle("stale", state.is_stale);
      known = state;
    } catch {
      byId("status").textContent = "olympack does not answer. If it was started again, it printed a new address.";
      document.body.classList.add("stale");
      known = {};
      await new Promise((resume) => setTimeout(resume, 3000));
    }
  }
}

document.addEventListener("click", (event) => {
  if (event.target.dataset.test) choose(event.target);
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") close();
  if (event.key === "Enter" && event.target.dataset.test) choose(event.target);
});
byId("close").onclick = close;
if (isLive) {
  window.addEventListener("resize", fitFrames);
  follow();
}
