import type { VNode } from "preact";
import { SHORTCUTS } from "../keys.ts";
import { CloseButton, Dialog } from "./dialog.tsx";

export function Help(): VNode {
  return (
    <Dialog label="Keyboard shortcuts">
      <div class="dialog-title">
        <h2>Keyboard shortcuts</h2>
        <CloseButton />
      </div>
      <div class="shortcuts">
        {Object.entries(SHORTCUTS).map(([title, shortcuts]) => (
          <section key={title}>
            <h3>{title}</h3>
            <dl>
              {shortcuts.map(({ keys, does }) => (
                <div key={does}>
                  <dt>{does}</dt>
                  <dd>
                    {keys.map((key) => (
                      <kbd key={key}>{key}</kbd>
                    ))}
                  </dd>
                </div>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
