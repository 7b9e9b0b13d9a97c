// Tells the form, by its classes, when Python has not heard an edit, is slow to answer, or has gone.

const PATIENCE = 3000; // milliseconds

function render({ model, el }) {
  const form = () => el.closest(".relkit-form");
  const mark = (name, on) => form()?.classList.toggle(`relkit-${name}`, on);
  let asked = 0, timer = null;

  function ask(event) {
    if (!form()?.contains(event.target)) return;
    if (event.type !== "click" && event.target.closest(".relkit-entries")) mark("unheard", true);
    timer ??= setTimeout(() => mark("silent", true), PATIENCE);
    // An edit is sent first, so that its effect is back before the reply. A click may start long work, so
    // there the question goes first.
    const send = () => model.send({ number: ++asked });
    event.type === "click" ? send() : setTimeout(send);
  }

  function answered({ number }) {
    if (number !== asked) return;
    clearTimeout(timer);
    timer = null;
    mark("unheard", false);
    mark("silent", false);
  }

  // ipywidgets gives this class to every widget whose kernel has restarted or stopped.
  const observer = new MutationObserver(() => {
    const gone = el.classList.contains("jupyter-widgets-disconnected");
    mark("gone", gone);
    for (const field of form()?.querySelectorAll("input, textarea") ?? []) field.readOnly = gone;
    for (const control of form()?.querySelectorAll("select, button") ?? []) control.inert = gone;
  });
  observer.observe(el, { attributeFilter: ["class"] });
  model.on("msg:custom", answered);
  for (const type of ["click", "input"]) document.addEventListener(type, ask, true);
  return () => {
    observer.disconnect();
    for (const type of ["click", "input"]) document.removeEventListener(type, ask, true);
  };
}

export default { render };
