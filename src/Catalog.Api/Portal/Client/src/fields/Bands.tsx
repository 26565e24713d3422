import { getScene, ownAsset, type Asset, type Scene, type SceneRef } from "../api/scenes";
import { CopyButton } from "../ui/CopyButton";
import { useLoad } from "../ui/hooks";
import { Problem } from "../ui/States";

const WEB_ADDRESS = /^https?:\/\//i;

/** The provider's own rasters of a scene. Only a web address is a link: any other href could run as a script. */
export function Bands({ scene: ref, title }: { scene: SceneRef; title: string }) {
  const { data: scene, error, reload } = useLoad(ref, getScene);
  const bands = scene ? bandsOf(scene) : [];
  const links = bands.filter(([, asset]) => WEB_ADDRESS.test(asset.href));
  const others = bands.filter(([, asset]) => !WEB_ADDRESS.test(asset.href));
  if (bands.length === 0) {
    return <Problem error={error} retry={reload} />;
  }

  return (
    <section class="bands" aria-label={title}>
      <h3>{title}</h3>
      <ul class="band-links">
        {links.map(([key, asset]) => (
          <li key={key}>
            <a class="chip" href={asset.href} target="_blank" rel="noreferrer" title={titleOf(asset)}>
              {key}
            </a>
          </li>
        ))}
      </ul>
      {others.length > 0 && (
        <details open={links.length === 0}>
          <summary>Addresses to copy</summary>
          <ul class="band-addresses">
            {others.map(([key, asset]) => (
              <li key={key} class="row">
                <span class="grow">
                  <b title={titleOf(asset)}>{key}</b>
                  <code class="clip" title={asset.href}>
                    {asset.href}
                  </code>
                </span>
                <CopyButton text={asset.href} label={`Copy the address of ${key}`} iconOnly />
              </li>
            ))}
          </ul>
        </details>
      )}
      <p class="hint">These lie with the provider, which may ask for its own login or token.</p>
    </section>
  );
}

const titleOf = (asset: Asset): string | undefined => (typeof asset.title === "string" ? asset.title : undefined);

/** Providers mark a band by its role or its media type, and some only by its file's name. */
function bandsOf(scene: Scene): [key: string, asset: Asset][] {
  return Object.entries(scene.assets ?? {}).filter(([key, asset]) => {
    const roles: unknown[] = Array.isArray(asset.roles) ? asset.roles : [];
    const isRaster = /tiff|jp2/i.test(String(asset.type)) || /\.(tiff?|jp2)(\?|$)/i.test(asset.href);
    const isOurs = ownAsset(scene, key.replace(/^catalog_/, "")) === asset;
    return !isOurs && (isRaster || roles.includes("data"));
  });
}
