// Notes the unticked prices in a cookie, so that they stay unticked whichever page the editor goes to next.
document.addEventListener("change", () => {
  const unticked = document.querySelectorAll("[data-tick]:not(:checked, :disabled)");
  const names = Array.from(unticked, (box) => box.dataset.tick);
  document.cookie = `baliza_unticked=${names.join(".")}; path=/; max-age=604800; samesite=lax`;
});
