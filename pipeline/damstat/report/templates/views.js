// Shows the view that the address names. Without this script the page is one long document.
const views = [...document.querySelectorAll(".view")], currentView = () => document.querySelector(".view.current");

function showView() {
  const target = document.getElementById(location.hash.slice(1)), view = target?.closest(".view") ?? views[0];
  for (const other of views) other.classList.toggle("current", other === view);
  for (const link of document.querySelectorAll("nav a")) {
    if (link.hash !== "#" + view.id) link.removeAttribute("aria-current");
    else {
      link.setAttribute("aria-current", "page");
      const bar = link.closest("nav");
      bar.scrollLeft = link.offsetLeft - (bar.clientWidth - link.offsetWidth) / 2;
    }
  }
  if (view.id === "explorer") openExplorer();
  if (view.id === "which-rate") openQuotes();
  document.title = `${view.getAttribute("aria-label")} · damstat report`;
  document.getElementById("drill").close();
  if (target?.matches("details")) target.open = true;
  if (target && target !== view) target.scrollIntoView();
  else scrollTo(0, 0);
}

document.querySelectorAll(".table").forEach(addControls);
for (const figure of document.querySelectorAll("figure")) {
  // At a phone's width a figure's text is small.
  const button = Object.assign(document.createElement("button"), {className: "button enlarge", textContent: "Enlarge"});
  button.onclick = () => button.textContent = figure.classList.toggle("enlarged") ? "Fit to the screen" : "Enlarge";
  addFigureSaving(figure).prepend(button);
}

const focusView = () => currentView().querySelector("h1").focus({preventScroll: true});
document.body.classList.add("routed");
showView();
addEventListener("load", showView);
addEventListener("hashchange", () => { showView(); focusView(); });
document.querySelector(".skip").onclick = event => { event.preventDefault(); focusView(); };

// However printing is asked for, it gives the open view with nothing folded.
addEventListener("beforeprint", () => {
  const folded = currentView().querySelectorAll("details:not([open])");
  folded.forEach(one => one.open = true);
  addEventListener("afterprint", () => folded.forEach(one => one.open = false), {once: true});
});
document.getElementById("print").onclick = () => print();
