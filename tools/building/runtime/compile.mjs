// node compile.mjs FOLDER CODE. Runs the code in Pyodide, with the folder `site` as its site-packages.
import { argv, cwd } from "node:process";
import { pathToFileURL } from "node:url";

const [folder, code] = [`${cwd()}/${argv[2]}/`, argv[3]];
const { loadPyodide } = await import(pathToFileURL(`${folder}pyodide.mjs`));
const pyodide = await loadPyodide({ indexURL: folder, env: { PYTHONHASHSEED: "0" } });
pyodide.mountNodeFS(pyodide.runPython("__import__('site').getsitepackages()[0]"), "site");
pyodide.runPython(code);
