// Puts a page's times, which come in UTC, into the browser's zone, and has its forms name that zone.
function showLocalTimes(page) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (!zone || zone === "Etc/Unknown") return;
  for (const time of page.querySelectorAll("time[datetime]")) {
    time.title = time.textContent;
    time.textContent = new Date(time.dateTime).toLocaleString("en-GB", {
      day: "numeric", month: "short", year: "numeric", hour: "2-digit", minute: "2-digit", timeZoneName: "short",
      second: "seconds" in time.dataset ? "2-digit" : undefined,
    });
  }
  for (const field of page.querySelectorAll("input[data-utc]")) {
    const [, day, separator, clock] = field.defaultValue.match(/^(\d{4}-\d\d-\d\d)([T ])([\d:]+)/) ?? [];
    if (!day) continue;
    const moment = new Date(`${day}T${clock}Z`);
    const local = new Date(moment - moment.getTimezoneOffset() * 60000).toISOString();
    field.defaultValue = local.slice(0, 10) + separator + local.slice(11, 11 + clock.length);
  }
  for (const name of page.querySelectorAll("[data-zone]")) {
    name.textContent = zone.replaceAll("_", " ");
    name.nextElementSibling.value = zone;
  }
}
showLocalTimes(document);

// Enter in a search box that is part of a larger form searches, and does not send that form.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || !event.target.dataset?.enter) return;
  event.preventDefault();
  document.getElementById(event.target.dataset.enter).click();
});

// Keeps each element marked data-live up to date with the server's changes.
// After a swap, the element gets the event "live-update".
(() => {
  "use strict";

  const regions = () => [...document.querySelectorAll("[data-live]")];
  if (regions().length === 0) return;

  const longestPause = 60000;
  let position = regions()[0].dataset.after || document.body.dataset.after || "";
  let stream, reconnection, pause = 1000;
  let stale = false, refreshing = false, leaving = false;
  const typedIn = new Set();

  function tell(text) {
    const status = document.getElementById("live-status");
    if (status.firstChild?.firstChild.textContent === text) return;
    const notice = document.createElement("p");
    notice.className = "notice notice-warn";
    notice.append(text);
    status.replaceChildren(notice);
  }

  function differs(field) {
    if (field.type === "checkbox" || field.type === "radio") return field.checked !== field.defaultChecked;
    if (field.options) return field.selectedIndex !== Math.max(0, [...field.options].findIndex((o) => o.defaultSelected));
    return field.value !== field.defaultValue;
  }

  // A page that answers a form holds what was typed, and cannot be fetched again.
  const unsaved = () => "posted" in document.body.dataset || [...typedIn].some((field) => field.isConnected && differs(field));

  // swap keeps the keyboard's place, open details and scrolled tables.
  function swap(region, fresh) {
    const all = (selector) => [...region.querySelectorAll(selector)];
    const controls = "a, button, input, select, textarea, summary, [tabindex]";
    const name = (e) => [e.tagName, e.id, e.name, e.getAttribute("href"), e.ariaLabel, e.textContent, e.closest("tr")?.querySelector("th")?.textContent].join();
    const summary = (details) => details.id || details.firstElementChild?.textContent;
    const focused = region.contains(document.activeElement) && name(document.activeElement);
    const open = all("details").map((details) => details.open && summary(details));
    const scrolled = all(".scroll").map((e) => [e.scrollLeft, e.scrollTop]);

    region.replaceChildren(...fresh.childNodes);
    all("details").forEach((details, i) => { if (open[i] === summary(details)) details.open = true; });
    all(".scroll").forEach((e, i) => e.scrollTo(...(scrolled[i] ?? [0, 0])));
    if (focused) all(controls).find((e) => name(e) === focused)?.focus({ preventScroll: true });
    region.dispatchEvent(new CustomEvent("live-update", { bubbles: true }));
  }

  async function fetchRegions() {
    const answer = await fetch(location.href, { headers: { "X-Refresh": "1" } });
    if (answer.status >= 500 || answer.status === 429) throw new Error(answer.statusText);
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    showLocalTimes(page);
    return page.querySelectorAll("[data-live]");
  }

  async function refresh() {
    stale = true;
    if (refreshing) return;
    refreshing = true;
    while (stale && !leaving && !document.hidden) {
      stale = false;
      try {
        const fresh = unsaved() ? [] : await fetchRegions();
        if (leaving) break;
        if (unsaved()) {
          tell("This has changed since you opened it. What you typed is still here.");
        } else if (fresh.length !== regions().length) {
          tell("This page is out of date. Reload it to go on.");
        } else {
          regions().forEach((region, i) => swap(region, fresh[i]));
          document.getElementById("live-status").replaceChildren();
        }
      } catch {
        stale = true;
      }
      // A burst of changes costs one fetch, and a failure is not retried at once.
      await new Promise((resolve) => setTimeout(resolve, stale ? 2000 : 300));
    }
    refreshing = false;
  }

  function heard(event) {
    position = event.lastEventId || position;
    const group = (JSON.parse(event.data).group ?? "").toLowerCase();
    const concerns = (region) => !region.dataset.group || region.dataset.group.toLowerCase() === group;
    if (event.type === "reset" || regions().some(concerns)) refresh();
  }

  function disconnect() {
    clearTimeout(reconnection);
    stream?.close();
    stream = undefined;
  }

  // A browser has six connections for a host, so only a visible page holds one.
  function connect(resuming) {
    disconnect();
    if (document.hidden) return;
    stream = new EventSource("/console/events" + (position ? "?after=" + encodeURIComponent(position) : ""));
    stream.onmessage = heard;
    stream.addEventListener("reset", heard);
    stream.onopen = () => {
      pause = 1000;
      // With no position to resume from, anything may have been missed.
      if (stale || (resuming && !position && !unsaved())) refresh();
    };
    stream.onerror = () => {
      if (stream.readyState !== EventSource.CLOSED) return;
      if (pause > 4000) tell("This page no longer follows changes. Reload it to go on.");
      reconnection = setTimeout(connect, pause, true);
      pause = Math.min(2 * pause, longestPause);
    };
  }

  document.addEventListener("input", (event) => typedIn.add(event.target));
  addEventListener("submit", (event) => {
    // The change about to be heard is this page's own.
    leaving = !event.defaultPrevented;
    setTimeout(() => { leaving = false; }, 5000);
  });
  document.addEventListener("visibilitychange", () => connect(true));
  addEventListener("pagehide", disconnect);
  addEventListener("pageshow", (event) => { if (event.persisted) connect(true); });
  connect(false);
})();
