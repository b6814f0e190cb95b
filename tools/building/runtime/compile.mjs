// node compile.mjs CODE. Runs the code in the Pyodide of the current folder, with `site` as its site-packages.
import { argv, cwd } from "node:process";
import { pathToFileURL } from "node:url";

const { loadPyodide } = await import(pathToFileURL("pyodide.mjs"));
const pyodide = await loadPyodide({ indexURL: `${cwd()}/`, env: { PYTHONHASHSEED: "0" } });
pyodide.mountNodeFS(pyodide.runPython("__import__('site').getsitepackages()[0]"), "site");
pyodide.runPython(argv[2]);
