import { words } from "../ui/format";
import { Icon } from "../ui/Icon";
import { Checkbox, TextField } from "../ui/Inputs";
import { Caution } from "../ui/States";
import { choiceOf, loginOf, pickedOf, type Provider, type SourceChoice } from "./choice";

interface Props {
  provider: Provider;
  choice: SourceChoice;
  onChange: (choice: SourceChoice) => void;
}

export function SourceInputs({ providers, ...props }: Props & { providers: Provider[] }) {
  const { provider, choice, onChange } = props;
  const listed = provider.preset?.collections ?? [];
  const picked = pickedOf(provider, choice);

  // A link from a follow may name a collection that the preset does not.
  const unlisted = picked.filter(id => !listed.some(collection => collection.id === id));
  const known = [...listed, ...unlisted.map(id => ({ id, title: "", needs_login: false }))];
  const pick = (id: string, on: boolean) =>
    onChange({ ...choice, picked: on ? [...picked, id] : picked.filter(other => other !== id) });
  return (
    <>
      <div class="providers" role="radiogroup" aria-label="Source">
        {providers.map(each => (
          <label key={each.name}>
            <input type="radio" name="source" checked={each === provider} onChange={() => onChange(choiceOf(each.name))} />
            <span class="grow">
              <strong>{each.title}</strong>
              <small>{termsOf(each)}</small>
            </span>
          </label>
        ))}
      </div>
      {known.length > 0 && (
        <div class="choices" role="group" aria-label="Collections">
          {known.map(({ id, title, needs_login }) => (
            <Checkbox key={id} checked={picked.includes(id)} onChange={on => pick(id, on)}>
              {title} <small>{id}</small> {needs_login && <span class="badge">Needs a login</span>}
            </Checkbox>
          ))}
        </div>
      )}
      <TextField
        label={known.length > 0 ? "Other collections, if any" : "Collections"}
        value={choice.typed}
        onChange={typed => onChange({ ...choice, typed })}
        placeholder="Their ids in the source, with commas between"
        required={known.length === 0}
      />
      <LoginInputs {...props} />
    </>
  );
}

function termsOf({ preset, saved }: Provider): string {
  if (saved) {
    return saved.secrets.length > 0 ? "Saved, with a login" : "Saved";
  }

  if (!preset?.login || preset.collections.some(collection => !collection.needs_login)) {
    return preset?.collections.some(collection => collection.needs_login) ? "Partly open" : "Open, no login";
  }

  return preset.login.costs_money ? "Needs a login, costs money" : "Needs a login";
}

/** Makes links of the addresses in a preset's advice. */
function Linked({ text }: { text: string }) {
  return (
    <>
      {text.split(/(https:\/\/\S*[^\s.,])/).map((part, index) =>
        index % 2 === 0 ? (
          part
        ) : (
          <a key={index} href={part} target="_blank" rel="noreferrer">
            {part}
          </a>
        ),
      )}
    </>
  );
}

function LoginInputs({ provider, choice, onChange }: Props) {
  const login = loginOf(provider, choice);
  if (!login) {
    return (
      <>
        {provider.saved?.warnings.map(warning => (
          <Caution key={warning}>{warning}</Caution>
        ))}
      </>
    );
  }

  const isBegun = Object.values(choice.login).some(Boolean);
  return (
    <>
      {login.costs_money && (
        <Caution>This costs money. Your AWS account is billed for every download, for as long as you follow it.</Caution>
      )}
      <p class="notice">
        <Icon name="key" />
        <span>
          {login.isSaved && "A login is saved. Fill this in only to replace it. "}
          <Linked text={login.help} />
        </span>
      </p>
      <div class="pair">
        {login.members.map(member => (
          <TextField
            key={member}
            label={words(member)}
            type={member === "username" ? "text" : "password"}
            value={choice.login[member] ?? ""}
            onChange={value => onChange({ ...choice, login: { ...choice.login, [member]: value } })}
            required={login.isRequired || isBegun}
          />
        ))}
      </div>
      <p class="hint">The service keeps the login and never shows it again. This browser does not keep it.</p>
    </>
  );
}
