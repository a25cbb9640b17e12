// While another year or service is chosen, the list on the page cannot be edited by mistake.
// It is not reloaded unasked, which would lose what has been typed.
const choice = document.getElementById("capacity-choice");
const figures = document.getElementById("capacity-figures");

function guard() {
  const differs = (name) => choice.elements[name].value !== figures.dataset[name];
  const stale = ["year", "service"].some(differs);
  document.getElementById("capacity-stale").hidden = !stale;
  for (const control of figures.elements) control.disabled = stale;
}

choice.addEventListener("input", guard);
window.addEventListener("pageshow", guard);
