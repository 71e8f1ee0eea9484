import type { ComponentChildren, VNode } from "preact";

interface Props {
  label: string;
  class?: string;
  choices: [name: ComponentChildren, isChosen: boolean, choose: () => unknown][];
}

/** A row of buttons of which one is pressed. */
export function Segments({ label, class: extra = "", choices }: Props): VNode {
  return (
    <fieldset class={`segments ${extra}`} aria-label={label}>
      {choices.map(([name, isChosen, choose], index) => (
        <button key={index} type="button" aria-pressed={isChosen} onClick={choose}>
          {name}
        </button>
      ))}
    </fieldset>
  );
}

export function ViewSwitch({ asSource, onChange }: { asSource: boolean; onChange(asSource: boolean): unknown }): VNode {
  return (
    <Segments
      label="View"
      choices={[
        ["Rendered", !asSource, () => onChange(false)],
        ["Source", asSource, () => onChange(true)],
      ]}
    />
  );
}
