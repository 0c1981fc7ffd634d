// Turns each chart's data into SVG, then takes the scripts out, which leaves a static page.
(async () => {
  for (const place of document.querySelectorAll(".plot")) {
    const figure = JSON.parse(place.dataset.figure);
    const { width, height } = figure.layout;
    const svg = await Plotly.toImage(figure, { format: "svg", width, height, imageDataOnly: true });
    const drawn = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    place.replaceChildren(drawn);
    delete place.dataset.figure;
  }
  for (const used of document.querySelectorAll("script, style:not(#own), #js-plotly-tester")) {
    used.remove();
  }
  document.body.className = "drawn";
})();
