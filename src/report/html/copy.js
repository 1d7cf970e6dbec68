// Blocks of commands and programs. Their button copies one, and so does Ctrl-C once Tab has reached it.

/** @param {Element} block */
const select = (block) => getSelection()?.selectAllChildren(block);

document.addEventListener("focusin", ({ target }) => {
  if (target instanceof HTMLElement && target.matches(".copyable pre:focus-visible")) {
    select(target);
  }
});

document.addEventListener("click", ({ target }) => {
  if (target instanceof HTMLElement && target.matches(".copyable button") && target.previousElementSibling) {
    select(target.previousElementSibling);
    // The clipboard's own interface is missing where a CI server shows the report over plain HTTP.
    target.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl-C";
    target.addEventListener("blur", () => (target.textContent = "Copy"), { once: true });
  }
});

export {};
