import type { ComponentChildren } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";

export function Field({ label, children }: { label: string; children: (id: string) => ComponentChildren }) {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children(id)}
    </div>
  );
}

interface TextFieldProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  type?: "text" | "password" | "search";
  placeholder?: string;
  required?: boolean;
  suggestions?: string[];
}

export function TextField({ label, value, onChange, type = "text", suggestions, ...rest }: TextFieldProps) {
  const list = useId();
  return (
    <Field label={label}>
      {id => (
        <>
          <input
            id={id}
            type={type}
            value={value}
            list={suggestions && list}
            autocomplete="off"
            spellcheck={false}
            onInput={event => onChange(event.currentTarget.value)}
            {...rest}
          />
          {suggestions && (
            <datalist id={list}>
              {suggestions.map(text => (
                <option key={text} value={text} />
              ))}
            </datalist>
          )}
        </>
      )}
    </Field>
  );
}

export function DateField({ label, value, onChange }: { label: string; value: string; onChange: (value: string) => void }) {
  const input = useRef<HTMLInputElement>(null);

  // Set only when it changes: a render must not wipe a date that is half typed.
  useEffect(() => {
    if (input.current && input.current !== document.activeElement) {
      input.current.value = value;
    }
  }, [value]);

  return (
    <Field label={label}>
      {id => (
        <input
          id={id}
          ref={input}
          type="date"
          class={value ? undefined : "blank"}
          min="1900-01-01"
          max="2999-12-31"
          onChange={({ currentTarget }) => onChange(currentTarget.validity.valid ? currentTarget.value : "")}
        />
      )}
    </Field>
  );
}

interface CheckboxProps {
  checked: boolean;
  onChange: (checked: boolean) => void;
  required?: boolean;
  disabled?: boolean;
  children: ComponentChildren;
}

export function Checkbox({ onChange, children, ...input }: CheckboxProps) {
  return (
    <label class="row">
      <input type="checkbox" {...input} onChange={event => onChange(event.currentTarget.checked)} />
      <span>{children}</span>
    </label>
  );
}

interface ChoiceProps<T> {
  label: string;
  value: T;
  options: readonly (readonly [value: T, text: string])[];
  onChange: (value: T) => void;
}

export function Select<T extends string>({ id, label, value, options, onChange }: ChoiceProps<T> & { id?: string }) {
  return (
    <select
      id={id}
      aria-label={id ? undefined : label}
      value={value}
      onChange={event => onChange(event.currentTarget.value as T)}
    >
      {options.map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}

export function SelectField<T extends string>(props: ChoiceProps<T>) {
  return <Field label={props.label}>{id => <Select id={id} {...props} />}</Field>;
}

export function Segments<T extends string>({ label, value, options, onChange }: ChoiceProps<T>) {
  return (
    <div class="segments" role="group" aria-label={label}>
      {options.map(([option, text]) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {text}
        </button>
      ))}
    </div>
  );
}
