import { useState } from "preact/hooks";
import { DropZone } from "../ui/FileInputs";
import { bytes, plural } from "../ui/format";
import { Icon } from "../ui/Icon";
import { Select, TextField } from "../ui/Inputs";
import { useStore } from "../ui/store";
import { UploadRow } from "./UploadRow";
import { enqueue, guessPart, scenesOf, uploads, type Chosen, type Part } from "./uploads";

const PARTS = [
  ["mask", "Mask"],
  ["mask_companion", "Mask companion"],
  ["image", "Image"],
  ["metadata", "Metadata"],
] as const;
const NO_FIELDS = { id: "", datetime: "", mask_format: "", mask_band: "" };

export function Uploader({ collections, onChange }: { collections: string[]; onChange: () => void }) {
  const sent = useStore(uploads);
  const [files, setFiles] = useState<Chosen[]>([]);
  const [collection, setCollection] = useState("");
  const [fields, setFields] = useState(NO_FIELDS);
  const scenes = scenesOf(files);
  const isMixed = scenes.length === 1 && files.filter(({ part }) => part === "mask").length > 1;
  const aboutMasks = { mask_format: fields.mask_format, mask_band: fields.mask_band };
  const setField = (name: keyof typeof NO_FIELDS) => (value: string) => setFields({ ...fields, [name]: value });

  function add(dropped: File[]): void {
    const kept = files.filter(({ file }) => !dropped.some(({ name }) => name === file.name));
    setFiles([...kept, ...dropped.map(file => ({ file, part: guessPart(file) }))]);
  }

  /** Refused files come back to the form, since what they lack is often just a date or a format. */
  async function send(scene: Chosen[]): Promise<void> {
    if (!(await enqueue(collection.trim(), scene, scenes.length > 1 ? aboutMasks : fields))) {
      setFiles(current => [...current, ...scene]);
      setFields(fields);
    }
  }

  function submit(event: Event): void {
    event.preventDefault();
    setFiles([]);
    setFields({ ...NO_FIELDS, ...aboutMasks });
    scenes.forEach(scene => void send(scene));
  }

  return (
    <section class="card stack" aria-label="Upload">
      <h2>Upload</h2>
      <DropZone title="Drop files here" multiple onFiles={add}>
        One scene's mask, images and metadata, or many masks at once. A world file, .prj or EDG goes with its mask
      </DropZone>
      {files.length > 0 && (
        <form class="stack" onSubmit={submit}>
          <ul class="rows chosen-files">
            {files.map(chosen => (
              <FileRow
                key={chosen.file.name}
                chosen={chosen}
                onPart={part => setFiles(files.map(each => (each === chosen ? { ...each, part } : each)))}
                onRemove={() => setFiles(files.filter(each => each !== chosen))}
              />
            ))}
          </ul>
          <div class="pair">
            <TextField
              label="Collection"
              value={collection}
              onChange={setCollection}
              suggestions={collections}
              placeholder="New or existing"
              required
            />
            <TextField
              label="Mask format"
              value={fields.mask_format}
              onChange={setField("mask_format")}
              placeholder="From the file's name"
            />
            <TextField
              label="Mask band"
              value={fields.mask_band}
              onChange={setField("mask_band")}
              placeholder="In a stack: a number or name"
            />
            {scenes.length === 1 && (
              <>
                <TextField label="Scene id" value={fields.id} onChange={setField("id")} placeholder="From the files" />
                <TextField
                  label="Time taken (UTC)"
                  value={fields.datetime}
                  onChange={setField("datetime")}
                  placeholder="From the files"
                />
              </>
            )}
          </div>
          {isMixed && <p class="notice">A scene has one mask. Upload one scene's files at a time, or masks alone.</p>}
          <button class="button primary" disabled={isMixed}>
            Upload {plural(scenes.length, "scene")}
          </button>
        </form>
      )}
      {sent.length > 0 && (
        <ul class="rows uploads" aria-label="Uploads">
          {sent.map(each => (
            <UploadRow key={each.number} upload={each} onSettled={onChange} />
          ))}
        </ul>
      )}
    </section>
  );
}

function FileRow({
  chosen: { file, part },
  onPart,
  onRemove,
}: {
  chosen: Chosen;
  onPart: (part: Part) => void;
  onRemove: () => void;
}) {
  return (
    <li class="row">
      <span class="grow clip" title={file.name}>
        {file.name}
        <small>{bytes(file.size)}</small>
      </span>
      <Select label={`What ${file.name} is`} value={part} options={PARTS} onChange={onPart} />
      <button type="button" class="button quiet square" aria-label={`Remove ${file.name}`} onClick={onRemove}>
        <Icon name="close" />
      </button>
    </li>
  );
}
