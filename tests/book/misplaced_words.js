// Lists the words of an SVG picture that are clipped by its edge, or that cover one another.
(picture) => {
  document.body.innerHTML = picture.slice(picture.indexOf("<svg"));
  const frame = document.querySelector("svg").getBoundingClientRect();
  const words = [...document.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
  const shared = (a, b) => [
    Math.min(a.right, b.right) - Math.max(a.left, b.left),
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top),
  ];
  const faults = [];
  words.forEach(([word, box], position) => {
    const [wide, tall] = shared(box, frame);
    if (wide < box.width - 2 || tall < box.height - 2) faults.push(`${word} is clipped`);
    for (const [other, otherBox] of words.slice(position + 1)) {
      if (shared(box, otherBox).every((side) => side > 4)) faults.push(`${word} covers ${other}`);
    }
  });
  return faults;
}
