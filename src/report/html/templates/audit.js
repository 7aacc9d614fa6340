"use strict";
// Opens a run by its mark in the matrix and, under `watch`, keeps the page up to date.
// All markup comes from olympack's templates, which escape it; this script sets only text by itself.

const byId = (id) => document.getElementById(id);
const isLive = byId("status") !== null;
/** In milliseconds. olympack repeats its state every second, and may take a while over a large part. */
const [LONGEST_SILENCE, LONGEST_PART, BEFORE_RETRY] = [4000, 20000, 1000];
/** The place of the mark that is open. */
let chosen = null;
let shownDocument = null;

/** Null if there is no such part. It throws if olympack does not answer. */
async function part(address, patience = LONGEST_PART) {
  if (!isLive) return byId(address)?.innerHTML ?? null;
  const response = await fetch(address, { signal: AbortSignal.timeout(patience) });
  if (response.status === 404) return null;
  if (!response.ok) throw new Error(response.statusText);
  return response.text();
}

const marksIn = (element) => [...element.querySelectorAll("[data-test]")];

/** The task, the solution (none for a test alone) and the test. Names outlast a change to the package, and numbers do not. */
function placeOf(mark) {
  const table = mark.closest("table");
  const column = table.querySelector(`b[data-test="${mark.dataset.test}"]`);
  return { task: table.dataset.task, solution: mark.closest("tr").dataset.name, test: column.title };
}

/** The run's mark, or else the test's name, if the page still has it. */
function markAt(place) {
  const table = document.querySelector(`table[data-task="${place?.task}"]`);
  const column = [...(table?.querySelectorAll("b") ?? [])].find((name) => name.title === place.test);
  if (!column) return null;
  const row = [...table.querySelectorAll("tr[data-name]")].find((row) => row.dataset.name === place.solution);
  return row?.querySelector(`i[data-test="${column.dataset.test}"]`) ?? column;
}

/** Tab stops once in each row, at the mark that had the focus last. */
function focusMark(mark, options) {
  if (!mark) return;
  marksIn(mark.closest("tr")).forEach((other) => (other.tabIndex = other === mark ? 0 : -1));
  mark.focus({ preventScroll: true });
  if (!options?.preventScroll) mark.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** Where each key leads from a mark. */
function neighbours(mark) {
  const row = marksIn(mark.closest("tr"));
  const column = [...mark.closest("table").querySelectorAll(`[data-test="${mark.dataset.test}"]`)];
  const [across, down] = [row.indexOf(mark), column.indexOf(mark)];
  return {
    ArrowLeft: row[across - 1],
    ArrowRight: row[across + 1],
    ArrowUp: column[down - 1],
    ArrowDown: column[down + 1],
    Home: row[0],
    End: row.at(-1),
  };
}

async function choose(mark) {
  chosen = placeOf(mark);
  await showChosen();
  // The panel may have opened over it.
  document.querySelector(".chosen")?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

async function showChosen() {
  const [wanted, mark] = [chosen, markAt(chosen)];
  document.querySelector(".chosen")?.classList.remove("chosen");
  if (!mark) {
    byId("panel").hidden = true;
    return;
  }
  mark.classList.add("chosen");
  const [row, index] = [mark.closest("tr"), mark.dataset.test];
  const isRun = "name" in row.dataset;
  const [run, test] = await Promise.all([
    isRun ? part(`run/${wanted.task}/${row.dataset.solution}/${index}`) : "",
    part(`test/${wanted.task}/${index}`),
  ]).catch(() => ["", "<p>olympack does not answer, so the test cannot be shown.</p>"]);
  if (wanted !== chosen) return;
  byId("opened").textContent = isRun ? wanted.solution : "The test";
  byId("about").hidden = !isRun;
  if (isRun) {
    const conditions = mark.dataset.subtask ? ` --subtask ${mark.dataset.subtask}` : "";
    byId("result").textContent = mark.title;
    byId("result").className = `verdict ${mark.classList[0]}`;
    byId("command").textContent = `${row.dataset.command} ${wanted.test}${conditions}`;
  }
  byId("run").innerHTML = run ?? "";
  byId("test").innerHTML = test ?? "<p>This page does not hold that test.</p>";
  byId("panel").hidden = false;
}

function close() {
  if (byId("panel").contains(document.activeElement)) focusMark(markAt(chosen));
  chosen = null;
  showChosen();
}

/** With no name, the audit. */
function showDocument(name) {
  const documents = [...byId("statements").querySelectorAll("section")];
  shownDocument = documents.some((section) => section.dataset.name === name) ? name : null;
  byId("audit").hidden = shownDocument !== null;
  documents.forEach((section) => (section.hidden = section.dataset.name !== shownDocument));
  const hadFocus = byId("tabs").contains(document.activeElement);
  const tabs = [null, ...documents.map((section) => section.dataset.name)].map((own) => {
    const tab = Object.assign(document.createElement("button"), { textContent: own ?? "audit" });
    tab.setAttribute("aria-pressed", own === shownDocument);
    tab.onclick = () => (close(), showDocument(own));
    return tab;
  });
  byId("tabs").replaceChildren(...tabs);
  byId("tabs").hidden = documents.length === 0;
  if (hadFocus) byId("tabs").querySelector("[aria-pressed=true]").focus();
  fitFrames();
}

/** A link must not lead the frame away from the statement. */
function redirectLinks(frame) {
  for (const link of frame.contentDocument.querySelectorAll("a[href]")) {
    const address = link.getAttribute("href");
    if (address.startsWith("#")) {
      link.href = `about:srcdoc${address}`;
    } else if (/^(https?|mailto):/i.test(address)) {
      Object.assign(link, { target: "_blank", rel: "noopener noreferrer" });
    } else {
      link.removeAttribute("href");
      link.title = `${address}: this link does not open in the preview`;
      link.style.textDecoration = "underline dotted";
    }
  }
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
    frame.onload = () => {
      redirectLinks(frame);
      fitFrames();
      if (frame.offsetHeight) holder.style.minHeight = "";
    };
  }
  if (shownDocument === null) holder.style.minHeight = "";
  showDocument(shownDocument);
}

async function redrawAudit() {
  const [markup, holder] = [await part("audit"), byId("audit")];
  const scrolled = [...holder.querySelectorAll(".scroll")].map((box) => box.scrollLeft);
  const focused = document.activeElement.dataset.test ? placeOf(document.activeElement) : null;
  holder.innerHTML = markup;
  holder.querySelectorAll(".scroll").forEach((box, index) => (box.scrollLeft = scrolled[index] ?? 0));
  focusMark(markAt(focused), { preventScroll: true });
  await showChosen();
}

/** The title has it too, for a tab in the background. */
function showCondition(summary, isStale, isConnected) {
  document.title = `${summary} · ${document.querySelector("#bar h1").textContent}`;
  document.body.classList.toggle("stale", isStale);
  document.body.classList.toggle("disconnected", !isConnected);
  byId("disconnected").hidden = isConnected;
}

async function follow() {
  let known = {};
  for (;;) {
    try {
      const address = known.version === undefined ? "state" : `state/${known.version}`;
      const state = JSON.parse(await part(address, LONGEST_SILENCE));
      // The page looks current only once it has the new results.
      if (state.audit !== known.audit) {
        known.status = document.querySelector(".progress").textContent = "loading the results…";
        showCondition("checking", true, true);
      }
      if (state.statements !== known.statements) await redrawStatements();
      if (state.audit !== known.audit) await redrawAudit();
      // Writing the same again would drop a selection, and be read aloud again.
      if (state.status !== known.status) byId("status").innerHTML = state.status;
      if (state.messages !== known.messages) byId("messages").innerHTML = state.messages;
      showCondition(state.summary, state.is_stale, true);
      known = state;
    } catch {
      showCondition("not connected", true, false);
      known = {};
      await new Promise((resume) => setTimeout(resume, BEFORE_RETRY));
    }
  }
}

document.addEventListener("click", ({ target }) => {
  if (!target.dataset.test) return;
  focusMark(target, { preventScroll: true });
  choose(target);
});
document.addEventListener("keydown", async (event) => {
  const { key, target } = event;
  if (key === "Escape") close();
  if (!target.dataset.test || event.altKey || event.ctrlKey || event.metaKey) return;
  const moves = neighbours(target);
  if (key in moves) {
    event.preventDefault();
    focusMark(moves[key]);
  } else if (key === "Enter" || key === " ") {
    event.preventDefault();
    await choose(target);
    byId("panel").focus();
  }
});
byId("close").onclick = close;
if (isLive) {
  window.addEventListener("resize", fitFrames);
  new ResizeObserver(() => document.body.style.setProperty("--bar", `${byId("bar").offsetHeight}px`)).observe(byId("bar"));
  follow();
}
