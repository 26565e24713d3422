import "ol/ol.css";
import "./ui/base.css";
import "./ui/controls.css";
import "./ui/surfaces.css";
import { render } from "preact";
import { App } from "./App";

render(<App />, document.getElementById("app") ?? document.body);
