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
  document.title = `${view.getAttribute("aria-label")} · damstat report`;
  document.getElementById("drill").close();
  if (target?.matches("details")) target.open = true;
  if (target && target !== view) target.scrollIntoView();
  else scrollTo(0, 0);
}

const focusView = () => currentView().querySelector("h1").focus({preventScroll: true});
document.body.classList.add("routed");
showView();
addEventListener("load", showView);
addEventListener("hashchange", () => { showView(); focusView(); });
document.querySelector(".skip").onclick = event => { event.preventDefault(); focusView(); };

// At a phone's width a figure's text is small.
for (const figure of document.querySelectorAll("figure")) {
  const button = add(figure, "button", {className: "button enlarge screen", textContent: "Enlarge"});
  button.onclick = () => button.textContent = figure.classList.toggle("enlarged") ? "Fit to the screen" : "Enlarge";
}

document.getElementById("print-all").onclick = () => print();
document.getElementById("print-view").onclick = () => {
  const folded = currentView().querySelectorAll("details:not([open])");
  const unfold = open => {
    folded.forEach(one => one.open = open);
    document.body.classList.toggle("one-view", open);
  };
  addEventListener("afterprint", () => unfold(false), {once: true});
  unfold(true);
  print();
};
