// Renders a JSON list of Markdown cells, from standard input, with the code of the installed JupyterLab.
const fs = require("fs");
const folder = process.argv[2];
globalThis.self = globalThis;
globalThis.navigator ??= {};

// The exports of the bundle's module whose source has all of some marks.
function bundled(...marks) {
  const has = (source) => marks.every((mark) => source.includes(mark));
  for (const name of fs.readdirSync(folder).filter((name) => /^(\d+|jlab_core)\..*js$/.test(name))) {
    if (!has(fs.readFileSync(`${folder}/${name}`, "utf8"))) continue;
    require(`${folder}/${name}`);
    const chunks = Object.keys(self).find((key) => key.includes("Chunk_jupyterlab"));
    const module = Object.values(self[chunks].at(-1)[1]).find((each) => has(each.toString()));
    const exports = {};
    const define = (_, getters, values) => {
      for (const key in getters) Object.defineProperty(exports, key, { get: getters[key], enumerable: true });
      Object.assign(exports, values);
    };
    module({}, exports, { r() {}, d: define });
    return exports;
  }
}

const { marked } = bundled("gfm:!0", "codeRemoveIndent");
const maths = Object.values(bundled("@@\\d+@@"));
const [remove, replace] = ["~D", "substring"].map((mark) => maths.find((each) => each.toString().includes(mark)));
const cells = JSON.parse(fs.readFileSync(0, "utf8")).map((cell) => remove(cell));
console.log(JSON.stringify(cells.map(({ text, math }) => replace(marked(text, { gfm: true }), math))));
