import { render } from "preact";

render(<main>margin</main>, document.body);
