import { filePath, ownAsset, scenePath, type Asset, type Scene } from "../api/scenes";
import { Download } from "../ui/Download";
import { Icon } from "../ui/Icon";

export function Files({ scene }: { scene: Scene }) {
  return (
    <section class="card files">
      <h2>Files</h2>
      <ul>
        <li>
          <Download path={scenePath(scene)} name={`${scene.id}.json`}>
            <Icon name="download" /> <span class="clip">STAC Item</span>
          </Download>
        </li>
        {Object.entries(scene.assets ?? {}).map(([key, asset]) => (
          <li key={key}>
            <File scene={scene} name={key.replace(/^catalog_/, "")} asset={asset} />
          </li>
        ))}
      </ul>
    </section>
  );
}

/** A sender's asset is a link only when it is a web address: any other href could run as a script. */
function File({ scene, name, asset }: { scene: Scene; name: string; asset: Asset }) {
  const path = ownAsset(scene, name) === asset ? filePath(scene, name) : undefined;
  const title = typeof asset.title === "string" ? asset.title : name;
  const label = (
    <>
      <span class="clip">{title}</span> <small>{name}</small>
    </>
  );
  if (path) {
    return (
      <Download path={path} name={/\.\w{2,8}$/.test(title) ? title : `${scene.id}_${name}`}>
        <Icon name="download" /> {label}
      </Download>
    );
  }

  return /^https?:\/\//i.test(asset.href) ? (
    <a href={asset.href} target="_blank" rel="noreferrer">
      <Icon name="external" /> {label}
    </a>
  ) : (
    <span title={asset.href}>
      <Icon name="box" /> {label}
    </span>
  );
}
