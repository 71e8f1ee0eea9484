import type { VNode } from "preact";
import { SHORTCUTS } from "../keys.ts";
import { app } from "../state/app.ts";
import { Dialog } from "./dialog.tsx";
import { IconButton } from "./icon.tsx";

export function Help(): VNode {
  return (
    <Dialog label="Keyboard shortcuts">
      <div class="dialog-title">
        <h2>Keyboard shortcuts</h2>
        <IconButton icon="close" label="Close" onClick={() => app.set({ overlay: undefined })} />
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
