// Without scripts, and in print, the page shows every period in turn.
const byId = (id) => document.getElementById(id);
const periods = [...document.querySelectorAll(".period")];
const choice = byId("period");
function show(index) {
  choice.selectedIndex = index;
  periods.forEach((section, i) => (section.hidden = i !== index));
  byId("back").disabled = index === 0;
  byId("on").disabled = index === periods.length - 1;
}
choice.onchange = () => show(choice.selectedIndex);
byId("back").onclick = () => show(choice.selectedIndex - 1);
byId("on").onclick = () => show(choice.selectedIndex + 1);
byId("flows").onchange = (event) => document.body.classList.toggle("no-flows", !event.target.checked);
document.querySelector("nav").hidden = false;
show(0);
