// A gateway that has restarted knows nothing of this page, so the only way back is to load it again.
document.getElementById("components-reconnect-modal").addEventListener("components-reconnect-state-changed", (event) => {
  if (event.detail.state === "rejected" || event.detail.state === "failed") location.reload();
});
