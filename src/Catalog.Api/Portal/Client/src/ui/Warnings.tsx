import { words } from "./format";
import { useLoad } from "./hooks";
import { Icon } from "./Icon";

let meanings: Promise<Record<string, string>> | undefined;

/** The service words the codes of `quality:warnings`, so that the portal and the command line say the same. */
function loadMeanings(): Promise<Record<string, string>> {
  meanings ??= fetch("warnings.json").then(
    answer => (answer.ok ? (answer.json() as Promise<Record<string, string>>) : {}),
    () => ({}),
  );
  return meanings;
}

function Meaning({ code }: { code: string }) {
  return <>{useLoad(null, loadMeanings).data?.[code] ?? `${words(code)}.`} </>;
}

/** Reasons to doubt a scene's measures. */
export function Warnings({ codes }: { codes: string[] | null | undefined }) {
  return !codes?.length ? null : (
    <span class="notice warning" role="note">
      <Icon name="alert" />
      <span>
        {codes.map(code => (
          <Meaning key={code} code={code} />
        ))}
      </span>
    </span>
  );
}
