// Moving between pages, under whatever prefix the app is served.

const root = () => document.documentElement.dataset.root ?? "/";

/** The present route, such as "/" or "/cells". */
tf.route = () => `/${location.pathname.slice(root().length).replace(/\/$/, "")}`;

tf.url = (route) => root() + route.slice(1);

tf.navigate = (route) => {
  if (route === tf.route()) return;
  history.pushState({}, "", tf.url(route) + (tf.embedded ? location.search + location.hash : ""));
  // Dash's own links announce themselves with this event.
  window.dispatchEvent(new CustomEvent("_dashprivate_pushstate"));
  scrollTo(0, 0);
};

tf.onNavigate = (listener, signal) => {
  for (const event of ["_dashprivate_pushstate", "popstate"]) addEventListener(event, listener, { signal });
};

tf.widget("skip-button", (element) => {
  element.append(tf.button("Skip to the page", () => document.querySelector("main").focus(), { class: "is-primary" }));
});

tf.widget("navigation", (element, context) => {
  const mark = () => {
    for (const link of element.querySelectorAll("a")) {
      link.setAttribute("aria-current", link.pathname === tf.url(tf.route()) ? "page" : "false");
    }
  };
  tf.onNavigate(mark, context.signal);
  mark();
});
