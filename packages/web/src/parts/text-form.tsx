import type { ReactNode } from "react";

interface Props {
  label: string;
  action: string;
  text: string;
  setText(text: string): void;
  onDone(): unknown;
  onCancel(): void;
}

const takeFocus = (element: HTMLElement | null): void => element?.focus();

export function TextForm({ label, action, text, setText, onDone, onCancel }: Props): ReactNode {
  return (
    <form
      className="text-form"
      onSubmit={(event) => {
        event.preventDefault();
        if (text.trim()) onDone();
      }}
    >
      <textarea
        ref={takeFocus}
        aria-label={label}
        placeholder={label}
        value={text}
        rows={2}
        required
        onChange={({ target }) => setText(target.value)}
        onKeyDown={({ key, ctrlKey, metaKey, currentTarget }) => {
          if (key === "Escape" && text === "") onCancel();
          if (key === "Enter" && (ctrlKey || metaKey)) currentTarget.form?.requestSubmit();
        }}
      />
      <div className="buttons">
        <button type="submit" className="primary">
          {action}
        </button>
        <button type="button" onClick={onCancel}>
          Cancel
        </button>
      </div>
    </form>
  );
}
