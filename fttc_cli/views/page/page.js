// Without scripts every round is shown; with them, one at a time.
for (const section of document.querySelectorAll(".rounds")) {
  const slider = section.querySelector("input");
  const rounds = [...section.querySelectorAll(".round")];
  const show = () => rounds.forEach((round, k) => { round.hidden = k + 1 !== slider.valueAsNumber; });
  slider.addEventListener("input", show);
  for (const button of section.querySelectorAll("button")) {
    button.addEventListener("click", () => { slider.stepUp(Number(button.dataset.move)); show(); });
  }
  section.querySelector(".controls").hidden = false;
  show();
}
