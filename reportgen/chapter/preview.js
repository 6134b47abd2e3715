// Shows the citations and references of JupyterLab's Markdown cells in words. Their source is not changed.
// `words` has, for each key, its form within a sentence and its form between brackets.
(words) => {
  const KEY = /(?<!\w)@(\w+(?:[-:]\w+)*)/g;
  const spelt = (text, form) =>
    text.replace(KEY, (typed, key) =>
      Object.hasOwn(words, key) ? words[key][form] : key.startsWith("eq:") ? `Equation (${key.slice(3)})` : typed);
  const readable = (text) =>
    spelt(text.replace(/\[([^[\]]*)\]/g, (typed, inner) => spelt(inner, 1) === inner ? typed : `(${spelt(inner, 1)})`), 0)
      .replace(/\{#eq:([\w-]+)\}/g, "($1)");
  const update = () => {
    for (const cell of document.querySelectorAll(".jp-MarkdownCell .jp-RenderedMarkdown")) {
      const nodes = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT);
      for (let node; (node = nodes.nextNode()); ) {
        const text = readable(node.data);
        if (text !== node.data && !node.parentElement.closest("code")) node.data = text;
      }
    }
  };
  // JupyterLab draws a cell again when it is edited or scrolled into view.
  window.reportgenPreview?.disconnect();
  window.reportgenPreview = new MutationObserver(update);
  window.reportgenPreview.observe(document.querySelector("#jp-main-dock-panel") ?? document.body, {
    childList: true,
    subtree: true,
  });
  update();
}
